"""The offer's tables. Their figures are the CSV files in the dated folders beside this."""

from collections.abc import Iterator
from pathlib import Path

from django.utils.functional import lazy
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.tariff import Column, Finding, Grid, Layout, Tariff
from trunkline.core import formatting
from trunkline.offers.mobile.choices import (
    BundleKind,
    Care,
    DataPlan,
    Handset,
    PushEmail,
    SupportKind,
    TariffLine,
)

_USAGE, _FEES, _TERMS = _("Usage"), _("Fees"), _("Areas and thresholds")
_PRICE = Column("price", _("Price"))
_UNIT_PRICE = (Column("price", _("Price"), places=6),)
# All that are in Area 1, have been, or may come to be.
_EUROPE = (
    "AL AT BA BE BG CH CY CZ DE DK EE ES FI FR GB GE GI GR HR HU IE IS LI LT LU LV MD ME MK MT NL"
    " NO PL PT RO RS SE SI SK TR UA XK"
)
_country_name = lazy(lambda code: formatting.locale().territories[code], str)


def _lines(*starts: str) -> dict[str, StrOrPromise]:
    return {
        line.value: line.label
        for line in TariffLine
        if line.startswith(starts) and line is not TariffLine.SMS_RECEIPT
    }


_GRIDS = [
    Grid(
        "calls",
        _("Calls from Italy, per minute"),
        _USAGE,
        "Tabella 1",
        _lines("call", "voicemail", "video"),
        _UNIT_PRICE,
        note=_("Fax and CSD cost the same as calls to fixed lines."),
    ),
    Grid(
        "roaming",
        _("Calls abroad, per minute"),
        _USAGE,
        "Tabella 1",
        _lines("roaming"),
        _UNIT_PRICE,
    ),
    Grid("messages", _("Messages, each"), _USAGE, "Tabella 1", _lines("sms", "mms"), _UNIT_PRICE),
    Grid("data", _("Data, per MB"), _USAGE, "Tabella 2", _lines("data"), _UNIT_PRICE),
    Grid(
        "sim_fee",
        _("SIM fee"),
        _FEES,
        "Canone bimestrale",
        {"period": _("For two months")},
        (_PRICE,),
    ),
    Grid(
        "plans",
        _("Flat data plans, monthly"),
        _FEES,
        "Tabella 2",
        dict(DataPlan.choices[1:]),
        (_PRICE, Column.whole("gigabytes", _("GB a month"))),
    ),
    Grid(
        "link",
        _("Direct link, monthly"),
        _FEES,
        "Tabella 2",
        {"link": _("Direct 2 Mbit/s link"), "cpe": _("CPE, rented and maintained")},
        (_PRICE,),
    ),
    Grid(
        "bundles",
        _("SMS bundles"),
        _FEES,
        "Tabella 3",
        dict(BundleKind.choices),
        (_PRICE, Column("messages", _("Messages"), is_money=False, places=0)),
    ),
    Grid(
        "push_email",
        _("Push e-mail, monthly"),
        _FEES,
        "Tabella 3",
        dict(PushEmail.choices),
        (_PRICE,),
    ),
    Grid("handsets", _("Handsets, monthly"), _FEES, "Tabella 4", dict(Handset.choices), (_PRICE,)),
    Grid("care", _("Customer care, monthly"), _FEES, "Tabella 5", dict(Care.choices), (_PRICE,)),
    Grid(
        "support", _("Support, per day"), _FEES, "Tabella 5", dict(SupportKind.choices), (_PRICE,)
    ),
    Grid(
        "factors",
        _("Factors for under 12 months of service"),
        _TERMS,
        "Tabella 6",
        {str(months): format_lazy("{}: {}", _("Months"), months) for months in range(11, 0, -1)},
        (Column.figure("factor", _("Factor")),),
    ),
    Grid(
        "area_1",
        _("Area 1"),
        _TERMS,
        "Tabella 1, legenda",
        {code: _country_name(code) for code in _EUROPE.split()},
        (Column("member", _("1 if it belongs, else 0"), is_money=False, places=0, largest=1),),
    ),
    Grid(
        "limits",
        _("Receipts and bundle notices"),
        _TERMS,
        "Tabella 1, 3",
        {
            "receipt_percent": _("A receipt costs this share of an SMS (%)"),
            "receipt_weight": _("Units of a bundle that an SMS with a receipt uses"),
            "notice_percent": _("Use of a bundle at which notice is given (%)"),
            "discount_percent": _("Discount past a bundle's end, without that notice (%)"),
            "discount_days": _("Days for which the discount outlasts the notice"),
        },
        (Column.figure("value", _("Value")),),
    ),
]


def _review(tariff: Tariff) -> Iterator[Finding]:
    if tariff.value("limits", "receipt_weight", "value") < 1:
        yield Finding(
            "limits", gettext("An SMS with a receipt uses at least one unit."), is_blocking=True
        )


LAYOUT = Layout({grid.key: grid for grid in _GRIDS}, Path(__file__).parent, _review)
