"""Plans (§1), options and changes (Allegato A), exit fees (Allegato B) and premium prices (C)."""

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Column, Grid
from trunkline.offers.leased_lines.circuits import Circuit, SpeedClass
from trunkline.offers.leased_lines.tariffs.prices import TERM_COLUMNS

PERCENT = Column("percent", _("Percent"), is_money=False)
SPEED_CLASSES = dict(SpeedClass.choices)

_PRICE = Column("price", _("Price"))
_OPTIONS, _EXITS = _("Options and premium prices"), _("Plans, changes and exits")
_NETWORK_FEES = {"set_up": _("Set-up, once"), "variation": _("Each change of configuration")}

GRIDS = [
    Grid(
        "special_quality",
        _("Special quality (M.1020)"),
        _OPTIONS,
        "Allegato A §1.1",
        {"end": _("Each end, monthly")},
        (_PRICE,),
    ),
    Grid(
        "multipoint",
        _("Multipoint circuits"),
        _OPTIONS,
        "Allegato A §1.2",
        {"digital": _("Digital"), "analogue": _("Analogue")},
        (Column("point", _("Each branch point")), Column("branch", _("Each active branch"))),
    ),
    Grid(
        "network",
        _("RPV-D up to 2 Mbit/s"),
        _OPTIONS,
        "Allegato A §1.3",
        {**_NETWORK_FEES, "end": _("Each end, monthly")},
        TERM_COLUMNS,
    ),
    Grid(
        "fast_network",
        _("High-speed RPV-D"),
        _OPTIONS,
        "Allegato A §1.4",
        _NETWORK_FEES
        | {
            c.value: c.label
            for c in (Circuit.M2, Circuit.M34, Circuit.M155, Circuit.M622, Circuit.G2_5)
        },
        TERM_COLUMNS,
        note=_("The rows by speed are monthly, for each end."),
    ),
    Grid(
        "surcharges",
        _("Protection and temporary circuits"),
        _OPTIONS,
        "Allegato A §1.6–1.7",
        {
            "protected": _("Protected access"),
            "route_diversity": _("Route diversity"),
            "separate_equipment_1y": _("Separate equipment, 1 year"),
            "separate_equipment_2y": _("Separate equipment, 2 years"),
            "separate_equipment_3y": _("Separate equipment, 3 years"),
            "temporary": _("Temporary circuit"),
        },
        (PERCENT,),
    ),
    Grid(
        "premium_provisioning",
        _("Premium provisioning"),
        _OPTIONS,
        "Allegato C §1.2",
        {"nx64": SpeedClass.NX64.label}
        | {c.value: c.label for c in (Circuit.M2, Circuit.M34, Circuit.M155)},
        (_PRICE,),
    ),
    Grid(
        "premium_repair",
        _("Premium repair"),
        _OPTIONS,
        "Allegato C §2.2",
        SPEED_CLASSES,
        (Column("yearly", _("Yearly")),),
    ),
    Grid(
        "premium_availability",
        _("Premium availability"),
        _OPTIONS,
        "Allegato C §3.2",
        SPEED_CLASSES,
        (
            Column("alone", _("Yearly, alone")),
            Column("with_repair", _("Yearly, with premium repair")),
        ),
    ),
    Grid(
        "plans",
        _("Spend band and planned orders"),
        _EXITS,
        "§1.1, §1.3",
        {
            "spend_threshold": _("Yearly spend above which the second band applies"),
            "qualifying_circuits": _("A plan must have more circuits than"),
            "tolerance_2m": _("Tolerance at 2 Mbit/s (%)"),
            "tolerance_high": _("Tolerance above 2 Mbit/s (%)"),
            "above_tolerance": _("Surcharge above the tolerance (%)"),
            "shortfall": _("Share of activation for each circuit short (%)"),
        },
        (Column("value", _("Value"), is_money=False),),
    ),
    Grid(
        "takeover",
        _("Takeover and change of site holder"),
        _EXITS,
        "Allegato A §2.1",
        {"1": _("First tier"), "2": _("Second tier"), "3": _("Third tier")},
        (Column.whole("more_than", _("For more circuits than")), _PRICE),
        limits="more_than",
    ),
    Grid(
        "changes",
        _("Other changes and wasted visits"),
        _EXITS,
        "Allegato A §2.3–2.5, Allegato B §15",
        {
            "wires": _("Between 2 and 4 wires"),
            "quality": _("Between normal and special quality"),
            "same_building": _("Move within a building (of activation)"),
            "interface": _("Change of interface (of activation)"),
            "wasted_visit": _("Wasted visit"),
        },
        (_PRICE, PERCENT),
        gaps={(row, "percent") for row in ("wires", "quality", "wasted_visit")}
        | {("same_building", "price"), ("interface", "price")},
    ),
    Grid(
        "cancellation",
        _("Cancelling an order"),
        _EXITS,
        "Allegato B §13",
        {"ordinary": _("Ordinary circuits"), "temporary": _("Temporary circuits")},
        (
            Column.whole("early_days", _("Early means within (days)")),
            Column("early", _("Early: % of activation"), is_money=False),
            Column("late", _("Later: % of activation"), is_money=False),
        ),
    ),
    Grid(
        "termination",
        _("Ending early"),
        _EXITS,
        "Allegato B §14",
        {column.key: column.label for column in TERM_COLUMNS},
        (
            Column.whole("full_months", _("Months owed in full")),
            Column("percent", _("% of the fees after that"), is_money=False),
        ),
    ),
]
