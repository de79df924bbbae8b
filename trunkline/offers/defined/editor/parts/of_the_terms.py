"""A product's service levels, term and fees for leaving."""

from django.utils.translation import gettext_lazy as _

from trunkline.offers.defined.editor import clauses
from trunkline.offers.defined.editor.controls import (
    ChoicesControl,
    Control,
    FlagControl,
    MenuControl,
)
from trunkline.offers.defined.editor.formulas import FormulaControl
from trunkline.offers.defined.editor.parts.kinds import PartKind
from trunkline.offers.defined.editor.parts.shared import CLAUSE_CONTROL, figure_control

_DAY_COUNTS = {"calendar": _("Calendar days"), "working": _("Working days")}
_PERIODS = {"month": _("Month"), "quarter": _("Quarter"), "year": _("Calendar year")}
_PENALTY_CLAUSE = Control(
    "penalty_clause", _("Clause of the penalty"), _("If it is another one."), is_rare=True
)
_HOURS = FormulaControl(
    "hours",
    _("Hours that count"),
    _("Add opening hours to the offer to choose them here."),
    default="always",
    clauses=clauses.OPENING_HOURS,
)


def _penalty(common: clauses.Clauses) -> Control:
    return FormulaControl(
        "penalty",
        _("Penalty"),
        _("What you owe if you miss it. Leave it empty for nothing."),
        clauses=common,
    )


INDEXATION = PartKind(
    "products.*.indexation",
    _("Indexation"),
    _(
        "Once a year, the lines of running services are worked out again. Choose the index in"
        " each line's amount."
    ),
    (
        Control(
            "day",
            _("Day"),
            _("Write a month and a day up to the 28th, as in 01-01, or “anniversary”"),
            required=True,
            default="01-01",
        ),
        CLAUSE_CONTROL,
    ),
    gist="day",
)
DELIVERY = PartKind(
    "products.*.delivery",
    _("Delivery"),
    _("When an order is due, and what a late delivery costs."),
    (
        figure_control(
            "days", _("Days to deliver"), _("The day of the order is day 0."), required=True
        ),
        MenuControl("counted", _("Counted in"), default="calendar", options=_DAY_COUNTS),
        Control(
            "cut_off",
            _("Cut-off time"),
            _("Such as 16:00. A later order counts from the next working day."),
        ),
        _penalty(clauses.LATE_DELIVERY),
        CLAUSE_CONTROL,
        MenuControl(
            "late_counted",
            _("Lateness is counted in"),
            _("If it is counted differently."),
            options=_DAY_COUNTS,
            is_rare=True,
        ),
        _PENALTY_CLAUSE,
        FlagControl(
            "moves_to_working_day",
            _("A due date on a closed day moves to the next working day"),
            is_rare=True,
        ),
    ),
    gist="days counted penalty",
    rule="delivery",
)
REPAIR = PartKind(
    "products.*.repair",
    _("Repair"),
    _("When a repair is due, and what a late one costs."),
    (
        FormulaControl(
            "target",
            _("Time to repair"),
            _("Such as 4h or 90min."),
            required=True,
            clauses=clauses.DURATIONS,
        ),
        _HOURS,
        _penalty(clauses.LATE_REPAIR),
        CLAUSE_CONTROL,
        ChoicesControl(
            "severities",
            _("Severities"),
            _("If a fault report must choose one. Save them, and tables can have them as a key."),
            is_rare=True,
        ),
        FormulaControl(
            "late_hours",
            _("Hours that count once it is late"),
            _("If it is counted differently."),
            clauses=clauses.OPENING_HOURS,
            is_rare=True,
        ),
        FormulaControl(
            "cap",
            _("Overall cap"),
            _("On the repair and availability penalties together."),
            clauses=clauses.FEES,
            is_rare=True,
        ),
        MenuControl(
            "cap_period", _("Period of the cap"), default="year", options=_PERIODS, is_rare=True
        ),
        Control("works_notice_days", _("Days of notice for planned works"), is_rare=True),
        _PENALTY_CLAUSE,
    ),
    gist="target hours penalty",
    rule="repair",
)
AVAILABILITY = PartKind(
    "products.*.availability",
    _("Availability"),
    _("The share of a period without outages, and its penalty."),
    (
        MenuControl(
            "period",
            _("Period"),
            required=True,
            options={**_PERIODS, "contract_year": _("Contract year")},
        ),
        CLAUSE_CONTROL,
        figure_control("target", _("Guaranteed availability"), _("Such as 99.9%."), default="100%"),
        _HOURS,
        _penalty(clauses.LOW_AVAILABILITY),
        _PENALTY_CLAUSE,
    ),
    gist="period target penalty",
    rule="availability",
    sample={"period": "year"},
)
TERM = PartKind(
    "products.*.term",
    _("Term and notice"),
    _("How long a service is committed for, and what leaving costs."),
    (
        figure_control("months", _("Months of the term"), _("Zero for none."), default="0"),
        figure_control("renews_for", _("Months of each renewal"), _("Zero for none."), default="0"),
        figure_control("notice_days", _("Days of notice"), _("Zero for none."), default="0"),
        FormulaControl(
            "exit_fee", _("Exit fee"), _("Leave it empty for nothing."), clauses=clauses.EXIT_FEES
        ),
        CLAUSE_CONTROL,
    ),
    gist="months notice_days exit_fee",
    rule="termination",
)
CANCELLATION = PartKind(
    "products.*.cancellation",
    _("Cancellation"),
    _("What it costs to cancel an order before delivery."),
    (
        FormulaControl("fee", _("Fee"), required=True, clauses=clauses.CANCELLATION_FEES),
        CLAUSE_CONTROL,
    ),
    gist="fee",
)
