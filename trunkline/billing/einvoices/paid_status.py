"""France's status 212, "Encaissée": a message in the lifecycle of an invoice (CDAR)."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from trunkline.accounts.models import Customer
from trunkline.billing.copies import PartyCopy
from trunkline.billing.einvoices.base import Node, Tags, amount, one_line, serialized
from trunkline.billing.einvoices.factur_x import qdt, ram, udt
from trunkline.billing.einvoices.french_parties import (
    directory_address_of,
    is_french_business,
    siren_of,
)
from trunkline.billing.models import Document
from trunkline.core.money import ZERO, round_half_up, total

_NAMESPACE = "urn:un:unece:uncefact:data:standard:CrossDomainAcknowledgementAndResponse:100"
_TO_THE_SECOND, _TO_THE_DAY = "204", "102"
rsm = Tags(_NAMESPACE, {"rsm": _NAMESPACE})


def paid_status_xml(
    name: str, invoice: Document, paid: Decimal, paid_on: date, now: datetime
) -> str:
    """`paid` includes VAT, and is negative where a payment was reversed."""
    is_domestic = is_french_business(invoice.buyer)
    process = "B2C" if invoice.buyer.kind == Customer.Kind.PERSON else "B2BINT"

    def issued() -> Node:
        return ram.IssueDateTime(udt.DateTimeString(f"{now:%Y%m%d%H%M%S}", format=_TO_THE_SECOND))

    def seller() -> list[Node]:
        return [_siren(invoice.seller), ram.Name(one_line(invoice.seller.name)), ram.RoleCode("SE")]

    tree = rsm.CrossDomainAcknowledgementAndResponse(
        rsm.ExchangedDocumentContext(
            ram.BusinessProcessSpecifiedDocumentContextParameter(
                ram.ID("REGULATED" if is_domestic else process)
            ),
            ram.GuidelineSpecifiedDocumentContextParameter(
                ram.ID("urn.cpro.gouv.fr:1p0:CDV:invoice")
            ),
        ),
        rsm.ExchangedDocument(
            ram.ID(name),
            issued(),
            ram.SenderTradeParty(ram.RoleCode("SE")),
            ram.IssuerTradeParty(seller()),
            ram.RecipientTradeParty(_buyer(invoice.buyer) if is_domestic else ram.RoleCode("WK")),
        ),
        rsm.AcknowledgementDocument(
            ram.MultipleReferencesIndicator(udt.Indicator("false")),
            ram.TypeCode("23"),
            issued(),
            ram.ReferenceReferencedDocument(
                ram.IssuerAssignedID(invoice.reference),
                ram.StatusCode("47"),
                ram.TypeCode("380"),
                ram.FormattedIssueDateTime(
                    qdt.DateTimeString(f"{invoice.issued_on:%Y%m%d}", format=_TO_THE_DAY)
                ),
                ram.ProcessConditionCode("212"),
                ram.ProcessCondition("Encaissée"),
                ram.IssuerTradeParty(_siren(invoice.seller)),
                ram.SpecifiedDocumentStatus(
                    ram.SequenceNumeric("1"),
                    [
                        _collected(invoice, rate, share, paid_on)
                        for rate, share in _by_rate(invoice, paid).items()
                    ],
                ),
            ),
        ),
    )
    return serialized(tree)


def _siren(party: PartyCopy) -> Node:
    return ram.GlobalID(siren_of(party), schemeID="0002")


def _buyer(buyer: PartyCopy) -> list[Node]:
    address = ram.URIUniversalCommunication(ram.URIID(directory_address_of(buyer), schemeID="0225"))
    return [_siren(buyer), ram.Name(one_line(buyer.name)), ram.RoleCode("BY"), address]


def _by_rate(invoice: Document, paid: Decimal) -> dict[Decimal, Decimal]:
    """In proportion to the invoice. Running sums are rounded, so that the shares add up."""
    shares: dict[Decimal, Decimal] = defaultdict(Decimal)
    gross = ZERO
    for band in invoice.vat_bands:
        gross += band.base + band.vat
        so_far = round_half_up(Fraction(paid) * Fraction(gross) / Fraction(invoice.total))
        shares[band.rate or ZERO] += so_far - total(shares.values())
    return shares


def _collected(invoice: Document, rate: Decimal, share: Decimal, day: date) -> Node:
    return ram.SpecifiedDocumentCharacteristic(
        ram.TypeCode("MEN"),
        ram.ValueChangedIndicator(udt.IndicatorString("false")),
        ram.ValueAmount(amount(share), currencyID=invoice.currency),
        ram.ValueDateTime(udt.DateTimeString(f"{day:%Y%m%d}", format=_TO_THE_DAY)),
        ram.ValuePercent(amount(rate)),
    )
