"""Common clauses. Each has a few blanks, and writes its formula from them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.offers.defined.editor.vocabulary import FormulaVocabulary
from trunkline.offers.defined.formulas.values import Kind

Filled = Mapping[str, str]
Menu = Callable[[FormulaVocabulary], Iterable[tuple[str, StrOrPromise]]]


@dataclass(frozen=True)
class ClauseBlank:
    """A choice from a `menu`, or else a number, which gets the `unit` unless it has one."""

    label: StrOrPromise
    menu: Menu | None = None
    unit: str = ""
    initial: str = ""


@dataclass(frozen=True)
class CommonClause:
    """`needs` and `takes` name its required and its optional blanks.

    It is offered only where formulas know the name `only_with`.
    """

    title: StrOrPromise
    needs: str
    write: Callable[[Filled], str]
    takes: str = ""
    only_with: str = ""


def _fixed(options: Mapping[str, StrOrPromise]) -> Menu:
    return lambda vocabulary: options.items()


_UNITS = {
    "% * monthly_fee": _("% of the monthly fee"),
    " * daily_fee": _("daily fees"),
    " * monthly_fee": _("monthly fees"),
    "% * one_off_fee": _("% of the one-off fees"),
    " * 1": _("as a fixed amount"),
}
_BASES = {
    "monthly_fee": _("a share of the monthly fee"),
    "daily_fee": _("a number of daily fees"),
    "one_off_fee": _("a share of the one-off fees"),
    "1": _("an amount"),
}
_SAMPLES = {
    "max(percentile(inbound, {0}), percentile(outbound, {0}))": _("The higher direction"),
    "percentile(greater, {0})": _("The higher direction of each sample"),
    "percentile(both, {0})": _("Both directions added"),
}
_TESTS = {">": _("is above"), ">=": _("is at least"), "<": _("is below"), "<=": _("is at most")}

# In the order in which a form shows them.
BLANKS = {
    "quantity": ClauseBlank(_("Quantity"), FormulaVocabulary.quantities),
    "samples": ClauseBlank(_("Traffic that counts"), _fixed(_SAMPLES)),
    "percentile": ClauseBlank(_("Percentile"), unit="%", initial="95"),
    "commitment": ClauseBlank(_("Committed rate"), FormulaVocabulary.quantities),
    "price": ClauseBlank(_("Price")),
    "table": ClauseBlank(_("Table"), lambda words: words.lookups(Kind.NUMBER)),
    "tiers": ClauseBlank(_("Table"), lambda words: words.lookups(Kind.NUMBER, "tiers")),
    "times": ClauseBlank(_("Table"), lambda words: words.lookups(Kind.DURATION)),
    "texts": ClauseBlank(_("Table"), lambda words: words.lookups(Kind.TEXT)),
    "base": ClauseBlank(_("Its cells are"), _fixed(_BASES)),
    "percent": ClauseBlank(_("Percentage"), unit="%"),
    "of": ClauseBlank(_("Of what"), FormulaVocabulary.numbers),
    "included": ClauseBlank(_("Units included")),
    "multiple": ClauseBlank(_("Round the quantity up to a multiple of")),
    "fewest": ClauseBlank(_("Least quantity charged")),
    "least": ClauseBlank(_("Least amount")),
    "most": ClauseBlank(_("Greatest amount")),
    "discount": ClauseBlank(
        _("Less a discount, such as by term"),
        lambda words: words.lookups(Kind.NUMBER, of_shares=True),
    ),
    "rises": ClauseBlank(_("Indexed by a table of yearly rises"), FormulaVocabulary.rises),
    "rise": ClauseBlank(_("Rise in each year of service (%)"), unit="%"),
    "rate": ClauseBlank(_("Rate")),
    "rate_in": ClauseBlank(_("The rate is in"), _fixed(_UNITS)),
    "step": ClauseBlank(_("For each started (hours)"), unit="h", initial="1"),
    "points": ClauseBlank(_("For each started (percentage points)"), unit="%", initial="0.1"),
    "grace": ClauseBlank(_("Days without a penalty")),
    "cap": ClauseBlank(_("Cap")),
    "cap_in": ClauseBlank(_("The cap is in"), _fixed(_UNITS)),
    "first": ClauseBlank(_("Months left in the first year (%)"), unit="%", initial="100"),
    "second": ClauseBlank(_("Months left in the second year (%)"), unit="%"),
    "later": ClauseBlank(_("Months left in later years (%)"), unit="%"),
    "length": ClauseBlank(_("Hours"), unit="h"),
    "hours": ClauseBlank(_("Opening hours"), FormulaVocabulary.hours),
    "answer": ClauseBlank(_("Answer"), FormulaVocabulary.conditions),
    "also": ClauseBlank(_("And also"), FormulaVocabulary.conditions),
    "test": ClauseBlank(_("Comparison"), _fixed(_TESTS)),
    "limit": ClauseBlank(_("Limit")),
}


def _times(*factors: str) -> str:
    return " * ".join(factor for factor in factors if factor not in ("", "1")) or "1"


def _call(function: str, value: str, argument: str) -> str:
    """The value alone if the argument was left blank."""
    return f"{function}({value}, {argument})" if argument else value


def _units(b: Filled) -> str:
    counted = _call("round_up", _call("beyond", b["quantity"], b["included"]), b["multiple"])
    return _call("max", counted, b["fewest"])


def _burst(b: Filled) -> str:
    return _call("beyond", b["samples"].format(b["percentile"]), b["commitment"])


def _price(
    title: StrOrPromise, needs: str, write: Callable[[Filled], str], takes: str = "", **more: str
) -> CommonClause:
    """Any price may have a floor and a cap, then a discount, and then an index."""

    def adjusted(b: Filled) -> str:
        return _times(
            _call("min", _call("max", write(b), b["least"]), b["most"]),
            b["discount"] and f"(1 - {b['discount']})",
            b["rises"],
            b["rise"] and f"power(1 + {b['rise']}, service_year - 1)",
        )

    return CommonClause(title, needs, adjusted, f"{takes} discount rises rise", **more)


def _charge(b: Filled, name: str = "rate") -> str:
    unit = b[f"{name}_in"]
    figure = b[name].removesuffix("%") if unit.startswith("%") else b[name]
    return figure and (figure + unit).removesuffix(" * 1")


def _penalty(
    title: StrOrPromise, needs: str, count: Callable[[Filled], str], takes: str = ""
) -> CommonClause:
    return CommonClause(
        title,
        f"rate rate_in cap_in {needs}",
        lambda b: _call("min", _times(count(b), _charge(b)), _charge(b, "cap")),
        f"cap {takes}",
    )


_COUNTED = "included multiple fewest least most"
_FROM_A_TABLE = _("From a table")
_LOOKED_UP = CommonClause(_FROM_A_TABLE, "table", lambda b: b["table"])
_ONCE = CommonClause(_("One amount, or a share of a fee"), "rate rate_in", _charge)
_BANDS = CommonClause(
    _("By the bands of a table"), "table base", lambda b: _times(b["table"], b["base"])
)

Clauses = Mapping[str, CommonClause]

PRICES: Clauses = {
    "flat": _price(_("A flat price"), "price", lambda b: b["price"]),
    "lookup": _price(_FROM_A_TABLE, "table", lambda b: b["table"]),
    "per_unit": _price(
        _("A price for each unit"),
        "quantity price",
        lambda b: _times(_units(b), b["price"]),
        _COUNTED,
    ),
    "volume": _price(
        _("All units at a table's price (volume tiers)"),
        "quantity table",
        lambda b: _times(_units(b), b["table"]),
        _COUNTED,
    ),
    "graduated": _price(
        _("Each unit at its own band's price (graduated tiers)"),
        "tiers",
        lambda b: b["tiers"],
        "least most",
    ),
    "percentage": _price(
        _("A percentage of another line"),
        "percent of",
        lambda b: _times(b["percent"], b["of"]),
        "least most",
    ),
    "burst": _price(
        _("Burst at a percentile, at one price"),
        "samples percentile price",
        lambda b: _times(_burst(b), b["price"]),
        "commitment most",
        only_with="inbound",
    ),
    "burst_by_table": _price(
        _("Burst at a percentile, at a table's price"),
        "samples percentile table",
        lambda b: _times(_burst(b), b["table"]),
        "commitment most",
        only_with="inbound",
    ),
}
FIGURES: Clauses = {
    "lookup": _LOOKED_UP,
    "answer": CommonClause(_("As the customer answers"), "quantity", lambda b: b["quantity"]),
}
DURATIONS: Clauses = {
    "flat": CommonClause(_("A number of hours"), "length", lambda b: b["length"]),
    "lookup": CommonClause(_FROM_A_TABLE, "times", lambda b: b["times"]),
}
OPENING_HOURS: Clauses = {
    "flat": CommonClause(_("Always the same hours"), "hours", lambda b: b["hours"]),
    "lookup": CommonClause(_FROM_A_TABLE, "texts", lambda b: b["texts"]),
}
CONDITIONS: Clauses = {
    "answer": CommonClause(
        _("With certain answers"),
        "answer",
        lambda b: " and ".join(filter(None, (b["answer"], b["also"]))),
        "also",
    ),
    "limit": CommonClause(
        _("When a number passes a limit"),
        "quantity test limit",
        lambda b: " and ".join(
            filter(None, (f"{b['quantity']} {b['test']} {b['limit']}", b["also"]))
        ),
        "also",
    ),
}
FEES: Clauses = {"once": _ONCE, "lookup": _LOOKED_UP}
LATE_DELIVERY: Clauses = {
    "per_day": _penalty(
        _("For each day, up to a cap"),
        "",
        lambda b: _call("beyond", "days_late", b["grace"]),
        "grace",
    ),
    "bands": _BANDS,
    "once": _ONCE,
}
LATE_REPAIR: Clauses = {
    "per_hour": _penalty(
        _("For each started hour, up to a cap"), "step", lambda b: f"started(overrun, {b['step']})"
    ),
    "bands": _BANDS,
    "once": _ONCE,
}
LOW_AVAILABILITY: Clauses = {
    "per_step": _penalty(
        _("For each step of shortfall, up to a cap"),
        "points",
        lambda b: f"started(availability_target - availability, {b['points']})",
    ),
    "bands": _BANDS,
    "once": _ONCE,
}
EXIT_FEES: Clauses = {
    "rest": CommonClause(
        _("A share of the rest of the term"),
        "percent",
        lambda b: f"{b['percent']} * monthly_fee * months_left",
    ),
    "by_year": CommonClause(
        _("The rest of the term, by contract year"),
        "first second later",
        lambda b: (
            f"monthly_fee * ({b['first']} * months_left_in(1, 12)"
            f" + {b['second']} * months_left_in(13, 24) + {b['later']} * months_left_in(25))"
        ),
    ),
    **FEES,
}
CANCELLATION_FEES: Clauses = {
    "accepted": CommonClause(
        _("Free until the order is accepted"),
        "rate rate_in",
        lambda b: f"if(is_accepted, {_charge(b)}, 0)",
    ),
    **FEES,
}
