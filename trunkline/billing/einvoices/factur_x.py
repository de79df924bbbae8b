"""France: a Cross Industry Invoice in the EN 16931 profile, with the French rules on top."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from trunkline.accounts.models import Customer, Party, VatTreatment
from trunkline.billing.copies import PartyCopy
from trunkline.billing.einvoices.base import Node, Tags, amount, one_line, wording_of
from trunkline.billing.models import Account, Document, Line, TaxRule
from trunkline.billing.tax.vat import Taxation, VatBand
from trunkline.core.money import total
from trunkline.core.periods import Span
from trunkline.infrastructure.factur_x import FILENAME

_UN = "urn:un:unece:uncefact:data:standard"
_PREFIXES = {
    "rsm": f"{_UN}:CrossIndustryInvoice:100",
    "ram": f"{_UN}:ReusableAggregateBusinessInformationEntity:100",
    "qdt": f"{_UN}:QualifiedDataType:100",
    "udt": f"{_UN}:UnqualifiedDataType:100",
}
_REQUIRED_NOTES = {"recovery_fee": "PMT", "late_payment": "PMD", "discount": "AAB"}
_SIREN, _FRENCH_DIRECTORY, _EMAIL = "0002", "0225", "EM"

rsm, ram, qdt, udt = (Tags(namespace, _PREFIXES) for namespace in _PREFIXES.values())


class FacturX:
    name = "Factur-X"
    platform = "PA"
    currency: str | None = "EUR"
    has_split_payment = False
    corrects_only_by_credit_note = False
    identifier_pattern = r"\S{1,100}"

    def gaps(self, account: Account, tax: TaxRule) -> Iterator[str]:
        for party in (account.agreement.provider, account.payer):
            if not _is_french_business(party):
                continue
            siren, address = _siren(party), party.e_invoice_address.strip()
            facts = {"name": party, "siren": siren}
            if not siren:
                yield _("%(name)s needs its SIREN as registration number.") % facts
            elif address and not re.fullmatch(rf"{siren}[\w.-]{{0,116}}", address, re.ASCII):
                yield _("The e-invoice address of %(name)s must start with %(siren)s.") % facts
        if not all(getattr(tax, f"{purpose}_wording") for purpose in _REQUIRED_NOTES):
            yield _("The French tax rule needs its wording on late payment, recovery and discount.")

    def filename(self, document: Document) -> str:
        return FILENAME

    def tree(self, document: Document, lines: Sequence[Line]) -> Node:
        sign = -1 if document.is_credit_note else 1
        last_day = max(line.last_day for line in lines)
        return rsm.CrossIndustryInvoice(
            rsm.ExchangedDocumentContext(
                # S1 is the billing mode of an invoice for services.
                ram.BusinessProcessSpecifiedDocumentContextParameter(ram.ID("S1")),
                ram.GuidelineSpecifiedDocumentContextParameter(ram.ID("urn:cen.eu:en16931:2017")),
            ),
            rsm.ExchangedDocument(
                ram.ID(document.reference),
                ram.TypeCode("381" if document.is_credit_note else "380"),
                ram.IssueDateTime(_day(document.issued_on)),
                list(_notes(document)),
            ),
            rsm.SupplyChainTradeTransaction(
                [_line(document, number, line, sign) for number, line in enumerate(lines, 1)],
                ram.ApplicableHeaderTradeAgreement(
                    ram.SellerTradeParty(_party(document.seller)),
                    ram.BuyerTradeParty(_party(document.buyer)),
                    ram.ContractReferencedDocument(
                        ram.IssuerAssignedID(one_line(document.contract_number))
                    ),
                ),
                ram.ApplicableHeaderTradeDelivery(
                    ram.ActualDeliverySupplyChainEvent(ram.OccurrenceDateTime(_day(last_day)))
                ),
                _settlement(document, Span(min(line.first_day for line in lines), last_day), sign),
            ),
        )


def _is_french_business(party: Party | PartyCopy) -> bool:
    return party.country == "FR" and getattr(party, "kind", "") != Customer.Kind.PERSON


def _siren(party: Party | PartyCopy) -> str:
    """A SIRET starts with it, and a French VAT number ends with it."""
    registered = re.fullmatch(r"([0-9]{9})([0-9]{5})?", party.registration_number.replace(" ", ""))
    from_vat = party.vat_number[4:] if party.vat_number.startswith("FR") else ""
    return registered[1] if registered else from_vat


def _day(day: date, tags: Tags = udt) -> Node:
    return tags.DateTimeString(f"{day:%Y%m%d}", format="102")


def _period(first: date, last: date) -> Node:
    return ram.BillingSpecifiedPeriod(ram.StartDateTime(_day(first)), ram.EndDateTime(_day(last)))


def _notes(document: Document) -> Iterator[Node]:
    if _is_french_business(document.buyer):
        handling = "B2B"
    else:
        handling = "B2C" if document.buyer.kind == Customer.Kind.PERSON else "B2BINT"
    notes = [(note.text, _REQUIRED_NOTES.get(note.purpose)) for note in document.legal_wording]
    notes += [(handling, "BAR"), (document.seller.legal_footer, "ABL"), (document.reason, None)]
    for text, code in notes:
        if content := one_line(text):
            yield ram.IncludedNote(ram.Content(content), ram.SubjectCode(code))


def _party(party: PartyCopy) -> list[object]:
    siren = _siren(party) if _is_french_business(party) else ""
    address, scheme = party.e_invoice_address.strip() or siren, _FRENCH_DIRECTORY
    if not siren:
        address, scheme = party.email, _EMAIL
    return [
        ram.Name(one_line(party.name)),
        ram.SpecifiedLegalOrganization(ram.ID(siren, schemeID=_SIREN)),
        ram.PostalTradeAddress(
            ram.PostcodeCode(one_line(party.postcode)),
            ram.LineOne(one_line(party.street)),
            ram.CityName(one_line(party.city)),
            ram.CountryID(party.country),
        ),
        ram.URIUniversalCommunication(ram.URIID(address, schemeID=scheme)),
        ram.SpecifiedTaxRegistration(ram.ID(party.vat_number, schemeID="VA")),
    ]


def _category(document: Document, taxation: Taxation) -> str:
    """The category for lines outside VAT may not share an invoice, so they count as exempt."""
    if taxation.rate is None or taxation.is_exempt:
        return "E"
    if document.vat_treatment == VatTreatment.REVERSE_CHARGE:
        return "AE"
    return "S" if taxation.rate else "Z"


def _line(document: Document, number: int, line: Line, sign: int) -> Node:
    net = sign * line.amount
    return ram.IncludedSupplyChainTradeLineItem(
        ram.AssociatedDocumentLineDocument(ram.LineID(str(number))),
        ram.SpecifiedTradeProduct(ram.Name(one_line(wording_of(line), 255))),
        # A price has no minus sign, so the quantity carries it.
        ram.SpecifiedLineTradeAgreement(
            ram.NetPriceProductTradePrice(ram.ChargeAmount(amount(abs(net))))
        ),
        ram.SpecifiedLineTradeDelivery(
            ram.BilledQuantity("-1" if net < 0 else "1", unitCode="C62")
        ),
        ram.SpecifiedLineTradeSettlement(
            ram.ApplicableTradeTax(
                ram.TypeCode("VAT"),
                ram.CategoryCode(_category(document, line.taxation)),
                ram.RateApplicablePercent(amount(line.vat_rate or Decimal(0))),
            ),
            _period(line.first_day, line.last_day),
            ram.SpecifiedTradeSettlementLineMonetarySummation(ram.LineTotalAmount(amount(net))),
        ),
    )


def _breakdown(document: Document, sign: int) -> Iterator[Node]:
    """The standard allows one entry for all that is exempt, whatever the reasons."""
    merged: dict[tuple[str, Decimal], list[VatBand]] = defaultdict(list)
    for band in document.vat_bands:
        merged[_category(document, band.taxation), band.rate or Decimal(0)].append(band)
    outside = document.wording_for("outside_vat") or _("Outside VAT")
    for (category, rate), bands in merged.items():
        why = {
            "AE": document.wording_for("reverse_charge"),
            "E": "; ".join(band.reason or outside for band in bands),
        }
        yield ram.ApplicableTradeTax(
            ram.CalculatedAmount(amount(sign * total(band.vat for band in bands))),
            ram.TypeCode("VAT"),
            ram.ExemptionReason(one_line(why.get(category, ""))),
            ram.BasisAmount(amount(sign * total(band.base for band in bands))),
            ram.CategoryCode(category),
            category == "AE" and ram.ExemptionReasonCode("VATEX-EU-AE"),
            ram.RateApplicablePercent(amount(rate)),
        )


def _settlement(document: Document, days: Span, sign: int) -> Node:
    transfer = ram.SpecifiedTradeSettlementPaymentMeans(
        ram.TypeCode("58"),
        ram.PayeePartyCreditorFinancialAccount(ram.IBANID(document.seller.compact_iban)),
    )
    return ram.ApplicableHeaderTradeSettlement(
        document.is_invoice and ram.PaymentReference(document.reference),
        ram.InvoiceCurrencyCode(document.currency),
        document.is_invoice and transfer,
        list(_breakdown(document, sign)),
        _period(days.first, days.last),
        ram.SpecifiedTradePaymentTerms(
            ram.DueDateDateTime(_day(document.due_on or document.issued_on))
        ),
        ram.SpecifiedTradeSettlementHeaderMonetarySummation(
            ram.LineTotalAmount(amount(sign * document.net)),
            ram.TaxBasisTotalAmount(amount(sign * document.net)),
            ram.TaxTotalAmount(amount(sign * document.vat), currencyID=document.currency),
            ram.GrandTotalAmount(amount(sign * document.total)),
            document.set_off and ram.TotalPrepaidAmount(amount(document.set_off)),
            ram.DuePayableAmount(amount(sign * document.amount_due)),
        ),
        [
            ram.InvoiceReferencedDocument(
                ram.IssuerAssignedID(cited.number),
                ram.FormattedIssueDateTime(_day(cited.issued_on, qdt)),
            )
            for cited in document.cites
        ],
    )
