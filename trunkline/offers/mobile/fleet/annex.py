"""Each SIM's detail as a spreadsheet. Every invoice keeps the one of its day."""

from collections.abc import Iterator, Sequence
from functools import cache

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import subscribe
from trunkline.activity.operations import keep_file
from trunkline.billing.events import DocumentIssued
from trunkline.billing.models import Document
from trunkline.core.money import round_half_up
from trunkline.offers.mobile.models import FleetPeriod
from trunkline.offers.mobile.product_keys import OFFER_KEY
from trunkline.offers.mobile.rules.traffic import in_order, rate_of
from trunkline.spreadsheets.writing import Rows, xlsx_of


def annex_sheets(period: FleetPeriod) -> dict[str, Rows]:
    return {str(_("SIMs")): _totals(period), str(_("Traffic")): _traffic(period)}


@subscribe(DocumentIssued, _("Attach the annex to an invoice"), name="mobile.attach_annex")
def attach_annex(event: DocumentIssued) -> None:
    document = Document.objects.select_related("agreement", "account").get(pk=event.document_id)
    if document.agreement.offer_key != OFFER_KEY or document.is_for_another_payer:
        return
    for period in FleetPeriod.objects.filter(reference__in=document.lines.values("item_reference")):
        with translation.override(document.printed_language):
            keep_file(
                document, f"{document}-{period.first_day:%Y-%m}.xlsx", xlsx_of(annex_sheets(period))
            )


def _totals(period: FleetPeriod) -> Iterator[Sequence[object]]:
    yield [
        _("Number"),
        _("Holder"),
        _("Cost centre"),
        _("Traffic"),
        _("Services"),
        _("Handset"),
        _("SIM fee"),
        _("Total"),
        _("Data in Italy (KB)"),
    ]
    yield from period.bills.values_list(
        "number",
        "holder",
        "cost_centre",
        "traffic",
        "services",
        "handset",
        "sim_fee",
        "total",
        "data_kb",
    ).iterator()


def _traffic(period: FleetPeriod) -> Iterator[Sequence[object]]:
    yield [
        _("Number"),
        _("Cost centre"),
        _("Tariff line"),
        _("Seconds, messages or KB"),
        _("Price"),
        _("Amount"),
    ]
    label = cache(lambda rate: str(rate.line.label))
    for number, centre, working in period.bills.values_list(
        "number", "cost_centre", "working"
    ).iterator():
        for rate in in_order(map(rate_of, working["charged"])):
            quantity = working["charged"][rate.key]
            yield [
                number,
                centre,
                label(rate),
                quantity,
                rate.price,
                round_half_up(rate.exact(quantity), 6),
            ]
