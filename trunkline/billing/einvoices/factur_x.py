"""A Cross Industry Invoice in the EN 16931 profile. A French seller's has France's rules on top."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from trunkline.accounts.countries import WITH_VAT_PREFIX
from trunkline.accounts.models import Customer, Party, VatTreatment
from trunkline.billing.copies import PartyCopy
from trunkline.billing.einvoices.base import (
    Format,
    Node,
    Tags,
    amount,
    one_line,
    order_numbers,
    wording_of,
)
from trunkline.billing.einvoices.french_parties import (
    directory_address_of,
    gaps_of_french_party,
    is_french_business,
    service_code_of,
    siren_of,
    siret_of,
)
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
_SIREN, _SIRET, _FRENCH_DIRECTORY, _EMAIL = "0002", "0009", "0225", "EM"
_ON_INVOICING, _ON_PAYMENT = "5", "72"
_FRENCH_RATES = {
    *map(Decimal, ("0", "0.9", "1.05", "1.75", "2.1", "5.5", "7", "8.5", "9.2", "9.6")),
    *map(Decimal, ("10", "13", "19.6", "20", "20.6")),
}

rsm, ram, qdt, udt = (Tags(namespace, _PREFIXES) for namespace in _PREFIXES.values())


class PlainFacturX(Format):
    """For a seller in any country. In Germany it is called ZUGFeRD."""

    name = "Factur-X"
    platform = ""
    currency: str | None = None
    has_split_payment = False
    corrects_only_by_credit_note = False
    identifier_pattern = r"\S{1,100}"

    def gaps(self, account: Account, tax: TaxRule) -> Iterator[str]:
        seller, buyer = account.agreement.provider, account.payer
        if not seller.vat_number:
            yield _("%(name)s has no VAT number.") % {"name": seller}
        is_reversed = account.vat_treatment == VatTreatment.REVERSE_CHARGE
        if is_reversed and not (_vat_id(buyer) or buyer.registration_number):
            yield _("%(name)s needs a registration number.") % {"name": buyer}

    def filename(self, document: Document) -> str:
        return FILENAME

    def tree(self, document: Document, lines: Sequence[Line]) -> Node:
        sign = -1 if document.is_credit_note else 1
        last_day, orders = max(line.last_day for line in lines), order_numbers(lines)
        # The standard has room for one order. Where there are more, each line names its own.
        order = next(iter(orders)) if len(orders) == 1 else ""
        return rsm.CrossIndustryInvoice(
            rsm.ExchangedDocumentContext(
                # S1 is the billing mode of an invoice for services.
                _is_french(document)
                and ram.BusinessProcessSpecifiedDocumentContextParameter(ram.ID("S1")),
                ram.GuidelineSpecifiedDocumentContextParameter(ram.ID("urn:cen.eu:en16931:2017")),
            ),
            rsm.ExchangedDocument(
                ram.ID(document.reference),
                ram.TypeCode("381" if document.is_credit_note else "380"),
                ram.IssueDateTime(_day(document.issued_on)),
                list(_notes(document)),
            ),
            rsm.SupplyChainTradeTransaction(
                [
                    _line(document, number, line, sign, names_order=not order)
                    for number, line in enumerate(lines, 1)
                ],
                ram.ApplicableHeaderTradeAgreement(
                    ram.BuyerReference(one_line(service_code_of(document.buyer))),
                    ram.SellerTradeParty(
                        _party(document.seller), _other_tax_number(document.seller)
                    ),
                    ram.BuyerTradeParty(_party(document.buyer)),
                    ram.BuyerOrderReferencedDocument(ram.IssuerAssignedID(order)),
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


class FacturX(PlainFacturX):
    platform = "PA"
    currency: str | None = "EUR"
    credit_needs_citation = True

    def gaps(self, account: Account, tax: TaxRule) -> Iterator[str]:
        for party in filter(is_french_business, (account.agreement.provider, account.payer)):
            yield from gaps_of_french_party(party)
        if not all(getattr(tax, f"{purpose}_wording") for purpose in _REQUIRED_NOTES):
            yield _("The French tax rule needs its wording on late payment, recovery and discount.")
        if tax.rate not in _FRENCH_RATES:
            yield _("France's platforms take no VAT rate of %(rate)s%%.") % {"rate": tax.rate}


def _is_french(document: Document) -> bool:
    return document.seller.country == "FR"


def _vat_id(party: Party | PartyCopy) -> str:
    """The standard takes only one that starts with a country's letters."""
    return party.vat_number if party.vat_number[:2] in {*WITH_VAT_PREFIX, "EL", "XI"} else ""


def _other_tax_number(seller: PartyCopy) -> Node:
    number = "" if _vat_id(seller) else one_line(seller.vat_number)
    return ram.SpecifiedTaxRegistration(ram.ID(number, schemeID="FC"))


def _day(day: date, tags: Tags = udt) -> Node:
    return tags.DateTimeString(f"{day:%Y%m%d}", format="102")


def _period(first: date, last: date) -> Node:
    return ram.BillingSpecifiedPeriod(ram.StartDateTime(_day(first)), ram.EndDateTime(_day(last)))


def _notes(document: Document) -> Iterator[Node]:
    if not _is_french(document):
        handling = ""
    elif is_french_business(document.buyer):
        handling = "B2B"
    else:
        handling = "B2C" if document.buyer.kind == Customer.Kind.PERSON else "B2BINT"
    notes = [(note.text, _REQUIRED_NOTES.get(note.purpose)) for note in document.legal_wording]
    notes += [(handling, "BAR"), (document.seller.legal_footer, "ABL"), (document.reason, None)]
    for text, code in notes:
        if content := one_line(text):
            yield ram.IncludedNote(ram.Content(content), ram.SubjectCode(code))


def _party(party: PartyCopy) -> list[object]:
    siren = siren_of(party) if is_french_business(party) else ""
    address, scheme = (
        (directory_address_of(party), _FRENCH_DIRECTORY) if siren else (party.email, _EMAIL)
    )
    registered = ram.ID(siren, schemeID=_SIREN) if siren else None
    if not (siren or _vat_id(party) or party.kind == Customer.Kind.PERSON):
        registered = ram.ID(one_line(party.registration_number or party.vat_number))
    return [
        ram.GlobalID(siret_of(party), schemeID=_SIRET),
        ram.Name(one_line(party.name)),
        ram.SpecifiedLegalOrganization(registered),
        ram.PostalTradeAddress(
            ram.PostcodeCode(one_line(party.postcode)),
            ram.LineOne(one_line(party.street)),
            ram.CityName(one_line(party.city)),
            ram.CountryID(party.country),
        ),
        ram.URIUniversalCommunication(ram.URIID(address, schemeID=scheme)),
        ram.SpecifiedTaxRegistration(ram.ID(_vat_id(party), schemeID="VA")),
    ]


def _category(document: Document, taxation: Taxation) -> str:
    """The category for lines outside VAT may not share an invoice, so they count as exempt."""
    if taxation.rate is None or taxation.is_exempt:
        return "E"
    if document.vat_treatment == VatTreatment.REVERSE_CHARGE:
        return "AE"
    return "S" if taxation.rate else "Z"


def _line(document: Document, number: int, line: Line, sign: int, names_order: bool) -> Node:
    net, order = sign * line.amount, one_line(line.order_number) if names_order else ""
    return ram.IncludedSupplyChainTradeLineItem(
        ram.AssociatedDocumentLineDocument(
            ram.LineID(str(number)),
            order and ram.IncludedNote(ram.Content(f"{_('Your reference')}: {order}")),
        ),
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
            ram.ReceivableSpecifiedTradeAccountingAccount(ram.ID(one_line(line.cost_centre))),
        ),
    )


def _breakdown(document: Document, sign: int) -> Iterator[Node]:
    """The standard allows one entry for all that is exempt, whatever the reasons."""
    merged: dict[tuple[str, Decimal], list[VatBand]] = defaultdict(list)
    for band in document.vat_bands:
        merged[_category(document, band.taxation), band.rate or Decimal(0)].append(band)
    outside = (
        document.wording_for("outside_vat") or document.wording_for("no_vat") or _("Outside VAT")
    )
    falls_due = _ON_INVOICING if document.seller.vat_on_debits else _ON_PAYMENT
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
            category == "S" and _is_french(document) and ram.DueDateTypeCode(falls_due),
            ram.RateApplicablePercent(amount(rate)),
        )


def _settlement(document: Document, days: Span, sign: int) -> Node:
    iban = document.seller.compact_iban
    account = (
        ram.IBANID(iban) if iban else ram.ProprietaryID(one_line(document.seller.bank_account))
    )
    transfer = ram.SpecifiedTradeSettlementPaymentMeans(
        # A SEPA transfer, or any other.
        ram.TypeCode("58" if iban and document.currency == "EUR" else "30"),
        ram.PayeePartyCreditorFinancialAccount(account),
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
                ram.IssuerAssignedID(one_line(cited.number)),
                ram.FormattedIssueDateTime(_day(cited.issued_on, qdt)),
            )
            for cited in document.cites
        ],
    )
