"""The tables of §3: activation, access and transmission."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.tariff import Column, Grid
from trunkline.offers.leased_lines.circuits import Circuit, SpendBand, TermYears

TERM_COLUMNS = tuple(Column(f"{term.value}y", term.label) for term in TermYears)

_ACTIVATION, _MONTHLY = _("Activation, for each end"), _("Monthly fees")
_NX64, _HIGH = _("Monthly fees, 64 to 768 kbit/s"), _("Monthly fees, 2 Mbit/s and above")

_ACTIVATION_ROWS = {
    "under_64k": _("CDN under 64 kbit/s"),
    "64k": Circuit.K64.label,
    "nx64": _("CDN 128 to 768 kbit/s"),
    "2m": Circuit.M2.label,
    "34m": Circuit.M34.label,
    "155m": Circuit.M155.label,
    "155m_fraction": _("CDN 155 Mbit/s, fractional"),
    "155m_extension": _("CDN 155 Mbit/s, a further fraction"),
    "622m": Circuit.M622.label,
    "2.5g": Circuit.G2_5.label,
}
_ACCESS = Column("access", _("Access, each end"))
_COLOCATED = Column("colocated", _("Access, colocated end"))
_TRANSMISSION = (
    Column("near_per_km", _("Near: per km")),
    Column("middle_fixed", _("Middle: fixed")),
    Column("middle_per_km", _("Middle: per km")),
    Column("far_fixed", _("Far: fixed")),
    Column("far_per_km", _("Far: per km")),
)
_CLASSES_NOTE = _("Near, middle and far are the distance classes, which have a table of their own.")


def activation_table(band: SpendBand) -> str:
    return f"activation_{band}"


def monthly_table(circuit: Circuit, term: TermYears, band: SpendBand) -> str:
    if circuit.has_one_price:
        return "monthly_analogue" if circuit.is_analogue else "monthly_under_64k"
    return f"monthly_{'high' if circuit.is_2m_or_more else 'nx64'}_{term.value}y_{band}"


def _activation(band: SpendBand) -> Grid:
    rows = dict(_ACTIVATION_ROWS)
    if band is SpendBand.OVER_3M:
        del rows["under_64k"]
    gaps = {("under_64k", "2y"), ("under_64k", "3y")}
    gaps |= {(row, "planned") for row in ("under_64k", "64k", "nx64")}
    columns = (*TERM_COLUMNS, Column("planned", _("Planned")))
    title = format_lazy("{}: {}", _("Activation"), band.label)
    return Grid(activation_table(band), title, _ACTIVATION, "§3.1.1", rows, columns, gaps)


def _monthly(slowest: Circuit, fastest: Circuit, term: TermYears, band: SpendBand) -> Grid:
    rows = {c.value: c.label for c in Circuit if c.is_between(slowest, fastest)}
    title: StrOrPromise
    if slowest.is_analogue:
        title, group, clause = _("Analogue circuits"), _MONTHLY, "§3.2.2"
    elif slowest.has_one_price:
        title, group, clause = _("Under 64 kbit/s"), _MONTHLY, "§3.1.2.1"
    else:
        title = format_lazy("{} · {}", term.label, band.label)
        group, clause = (_HIGH, "§3.1.2.3") if slowest.is_2m_or_more else (_NX64, "§3.1.2.2")
    access = (_ACCESS, _COLOCATED) if slowest.is_2m_or_more else (_ACCESS,)
    key = monthly_table(slowest, term, band)
    return Grid(key, title, group, clause, rows, (*access, *_TRANSMISSION), note=_CLASSES_NOTE)


MONTHLY_GRIDS = [
    _monthly(Circuit.CDA_2W, Circuit.CDA_4W, TermYears.ONE, SpendBand.UP_TO_3M),
    _monthly(Circuit.K1_2, Circuit.K19_2, TermYears.ONE, SpendBand.UP_TO_3M),
    *(
        _monthly(slowest, fastest, term, band)
        for slowest, fastest in ((Circuit.K64, Circuit.K768), (Circuit.M2, Circuit.G2_5))
        for band in SpendBand
        for term in TermYears
    ),
]

GRIDS = [
    *(_activation(band) for band in SpendBand),
    Grid(
        "activation_analogue",
        _("Activation: analogue circuits"),
        _ACTIVATION,
        "§3.2.1",
        {"analogue": _("CDA, 2 or 4 wires")},
        TERM_COLUMNS[:1],
    ),
    Grid(
        "distance_classes",
        _("Distance classes"),
        _MONTHLY,
        "§3.1.2",
        {"near": _("Near"), "middle": _("Middle")},
        (Column.whole("up_to_km", _("Up to (km)")),),
        limits="up_to_km",
    ),
    *MONTHLY_GRIDS,
]
