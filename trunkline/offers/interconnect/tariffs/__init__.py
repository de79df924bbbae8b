"""The offer's tables. Their figures are the CSV files in the dated folders beside this."""

from collections.abc import Iterator
from pathlib import Path

from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Column, Finding, Grid, Layout, Tariff
from trunkline.offers.interconnect.choices import Period

_FEES, _TERMS = _("Fees"), _("Times and thresholds")
_PRICE = (Column("price", _("Price")),)

_GRIDS = [
    Grid(
        "start_up",
        _("Start-up"),
        _FEES,
        "Tabela 1, 5",
        {
            "dedicated_link": _("Start-up of a dedicated 2 Mbit/s link"),
            "lpss": _("Start-up of the LPSS"),
        },
        _PRICE,
    ),
    Grid(
        "operations",
        _("Trunk groups and signalling"),
        _FEES,
        "Tabela 4",
        {
            "trunk_groups": _("Trunk groups"),
            "voice_circuits": _("Voice circuits"),
            "signalling_links": _("Signalling links"),
        },
        (Column("create", _("To create one")), Column("remove", _("To remove one"))),
    ),
    Grid(
        "dedicated",
        _("A dedicated link, monthly"),
        _FEES,
        "Tabela 6",
        {"near": _("Short"), "far": _("Longer")},
        (
            Column.whole("up_to", _("Up to (km)")),
            Column("fixed", _("Fixed")),
            Column("per_km", _("Per km")),
        ),
        gaps={("far", "up_to")},
        limits="up_to",
    ),
    Grid(
        "monthly",
        _("Other monthly fees"),
        _FEES,
        "Tabela 7, 8, 9",
        {
            "area": _("Floor space, per m²"),
            "colocation": _("Infrastructure, for colocation"),
            "power": _("Power, per kW installed"),
            "inline": _("Infrastructure, for an in-line connection"),
            "switch": _("Access to the switch, per 2 Mbit/s link"),
        },
        _PRICE,
    ),
    Grid(
        "multiplexing",
        _("In-line multiplexing, monthly"),
        _FEES,
        "Tabela 8",
        {str(band): format_lazy("{} {}", _("Bracket"), band) for band in range(1, 7)},
        (Column.whole("up_to", _("Up to (ports)")), *_PRICE),
        limits="up_to",
    ),
    Grid(
        "calls",
        _("Call termination, per minute"),
        _FEES,
        "Tabela 10",
        dict(Period.choices),
        (Column("price", _("Price"), places=6),),
    ),
    Grid.of_hours(_TERMS, "§7.6.2", {"daytime": _("T1 and T2")}),
    Grid(
        "utilisation",
        _("Use of a trunk group"),
        _TERMS,
        "§3.18.5-6",
        {
            "blocking": _("Grade of service (Erlang B)"),
            "expansion": _("Up to this, an expansion may be refused"),
            "reduction": _("Up to this, a reduction may be demanded"),
        },
        (Column.figure("percent", _("Percent")),),
    ),
    Grid(
        "limits",
        _("Notices and time limits"),
        _TERMS,
        "§2.3, §3, §8, §9",
        {
            "channels": _("Channels on a 2 Mbit/s link"),
            "numbering_zone": _("Numbering zone of the LPSS"),
            "extract_months": _("Months for which a register extract is fresh"),
            "reduction_months": _("Months of low use before a reduction"),
            "report_days": _("Working days for the monthly report"),
            "invoice_days": _("Working days from the report to its invoice"),
            "first_invoice_days": _("Working days from launch to the first invoice"),
            "subscription_days": _("Working days for each month's subscription invoice"),
            "delivery_days": _("Days in which an invoice is delivered"),
            "payment_days": _("Days to pay"),
            "suspension_days": _("Days overdue before traffic may be suspended"),
            "demand_days": _("Days to pay after a written demand"),
            "default_notice_days": _("Days of notice after an unmet demand"),
        },
        (Column.whole("value", _("Value")),),
    ),
]


def _review(tariff: Tariff) -> Iterator[Finding]:
    # Calls are summed by the quarter-hour.
    if any(tariff.value("hours", "daytime", end) * 4 % 1 for end in ("opens", "closes")):
        yield Finding(
            "hours", gettext("Tariff periods must change on a quarter-hour."), is_blocking=True
        )
    if not tariff.value("utilisation", "blocking", "percent"):
        yield Finding(
            "utilisation", gettext("The grade of service must be above zero."), is_blocking=True
        )


LAYOUT = Layout({grid.key: grid for grid in _GRIDS}, Path(__file__).parent, _review)
