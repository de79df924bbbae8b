"""Every place in a product where a formula stands, with what it must give and what it may read."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.offers.defined.document.faults import Place
from trunkline.offers.defined.document.fields import DocumentPart
from trunkline.offers.defined.document.products import ProductPart
from trunkline.offers.defined.formulas.syntax import FormulaError, Name, nodes_of, parse
from trunkline.offers.defined.formulas.values import Kind


class BuiltIn(NamedTuple):
    """A name that Trunkline gives a value, such as what a clock measured."""

    kind: Kind
    label: StrOrPromise
    is_share: bool = False


BUILT_IN: Mapping[str, BuiltIn] = {
    "date": BuiltIn(Kind.DATE, _("day of the price")),
    "service_year": BuiltIn(Kind.NUMBER, _("year of service")),
    "monthly_fee": BuiltIn(Kind.NUMBER, _("monthly fee")),
    "daily_fee": BuiltIn(Kind.NUMBER, _("daily fee")),
    "one_off_fee": BuiltIn(Kind.NUMBER, _("one-off fees")),
    "yearly_fee": BuiltIn(Kind.NUMBER, _("yearly fees")),
    "ordered_on": BuiltIn(Kind.DATE, _("day of the order")),
    "due_on": BuiltIn(Kind.DATE, _("due date")),
    "delivered_on": BuiltIn(Kind.DATE, _("day of delivery")),
    "days_late": BuiltIn(Kind.NUMBER, _("days late")),
    "days_allowed": BuiltIn(Kind.NUMBER, _("days allowed")),
    "cancelled_on": BuiltIn(Kind.DATE, _("day of cancelling")),
    "is_accepted": BuiltIn(Kind.FLAG, _("accepted by the provider")),
    "severity": BuiltIn(Kind.TEXT, _("severity")),
    "reported_on": BuiltIn(Kind.DATE, _("day of the report")),
    "repair_target": BuiltIn(Kind.DURATION, _("time allowed")),
    "repair_time": BuiltIn(Kind.DURATION, _("time on the clock")),
    "overrun": BuiltIn(Kind.DURATION, _("overrun")),
    "period_length": BuiltIn(Kind.DURATION, _("length of the period")),
    "period_start": BuiltIn(Kind.DATE, _("first day of the period")),
    "availability": BuiltIn(Kind.NUMBER, _("availability"), is_share=True),
    "availability_target": BuiltIn(Kind.NUMBER, _("guaranteed availability"), is_share=True),
    "downtime": BuiltIn(Kind.DURATION, _("downtime")),
    "outages": BuiltIn(Kind.NUMBER, _("outages")),
    "longest_outage": BuiltIn(Kind.DURATION, _("longest outage")),
    "notice_on": BuiltIn(Kind.DATE, _("day of the notice")),
    "started_on": BuiltIn(Kind.DATE, _("first day of the term")),
    "last_day": BuiltIn(Kind.DATE, _("last day of service")),
    "term_ends_on": BuiltIn(Kind.DATE, _("last day of the term")),
    "months_left": BuiltIn(Kind.NUMBER, _("months left")),
    "days_left": BuiltIn(Kind.NUMBER, _("days left")),
    "months_served": BuiltIn(Kind.NUMBER, _("whole months served")),
    "is_renewal": BuiltIn(Kind.FLAG, _("in a renewal")),
    "used": BuiltIn(Kind.NUMBER, _("used")),
    "month_share": BuiltIn(Kind.NUMBER, _("share of the month")),
    "inbound": BuiltIn(Kind.SERIES, _("inbound samples")),
    "outbound": BuiltIn(Kind.SERIES, _("outbound samples")),
    "greater": BuiltIn(Kind.SERIES, _("samples of the greater direction")),
    "both": BuiltIn(Kind.SERIES, _("samples of both directions added")),
}

ALWAYS_KNOWN = ("date", "service_year")
FEES = ("monthly_fee", "daily_fee", "one_off_fee", "yearly_fee")
_ORDER = (*FEES, "ordered_on")
_LATE = (*_ORDER, "due_on", "delivered_on", "days_late", "days_allowed")
_CANCELLED = (*_ORDER, "due_on", "cancelled_on", "days_late", "is_accepted")
_FAULT = (*FEES, "severity", "reported_on")
_REPAIRED = (*_FAULT, "repair_target", "repair_time", "overrun")
_PERIOD = (*FEES, "period_length", "period_start")
_MEASURED = (
    *_PERIOD,
    "availability",
    "availability_target",
    "downtime",
    "outages",
    "longest_outage",
)
_TERM = ("started_on", "last_day", "term_ends_on", "months_left", "days_left", "months_served")
_LEAVING = (*FEES, *_TERM, "is_renewal")
_SAMPLES = ("inbound", "outbound", "greater", "both")


class FormulaPlace(NamedTuple):
    """`kind` is None where any will do. In a change, `old.` reads the service as it was."""

    place: Place
    formula: str
    kind: Kind | None
    built_in: tuple[str, ...] = ()
    is_change: bool = False


def formulas_of(product: ProductPart) -> Iterator[FormulaPlace]:
    """Places are within the product. Named values come last, and may read whatever is built in."""
    yield from (each for each in _all_places(product) if each.formula)


def names_read(product: ProductPart) -> set[str]:
    names: set[str] = set()
    for each in formulas_of(product):
        with suppress(FormulaError):
            names |= {node.name for node in nodes_of(parse(each.formula)) if isinstance(node, Name)}
    return names


def _all_places(product: ProductPart) -> Iterator[FormulaPlace]:
    number, flag, text = Kind.NUMBER, Kind.FLAG, Kind.TEXT
    for name, question in product.questions.items():
        limit = Kind.DATE if question.type == "date" else number
        yield from _of(question, ("questions", name), (), when=flag, min=limit, max=limit)
    for index, prohibition in enumerate(product.forbidden):
        yield from _of(prohibition, ("forbidden", index), FEES, when=flag)
    for key, line in product.lines.items():
        yield from _of(line, ("lines", key), FEES, when=flag, amount=number)
    yield from _of(product.delivery, ("delivery",), _ORDER, days=number)
    yield from _of(product.delivery, ("delivery",), _LATE, penalty=number)
    repair = product.repair
    yield from _of(repair, ("repair",), _FAULT, target=Kind.DURATION, hours=text, late_hours=text)
    yield from _of(repair, ("repair",), _REPAIRED, penalty=number)
    yield from _of(repair, ("repair",), FEES, cap=number)
    yield from _of(product.availability, ("availability",), FEES, hours=text)
    yield from _of(product.availability, ("availability",), _PERIOD, target=number)
    yield from _of(product.availability, ("availability",), _MEASURED, penalty=number)
    yield from _of(product.term, ("term",), FEES, months=number, renews_for=number)
    yield from _of(product.term, ("term",), (*FEES, "notice_on"), notice_days=number)
    yield from _of(product.term, ("term",), _LEAVING, exit_fee=number)
    yield from _of(product.cancellation, ("cancellation",), _CANCELLED, fee=number)
    for index, change in enumerate(product.changes):
        places = _of(change, ("changes", index), _LEAVING, when=flag, fee=number)
        yield from (each._replace(is_change=True) for each in places)
        yield from _of(change, ("changes", index), _ORDER, days=number)
    for key, meter in product.meters.items():
        measured = _SAMPLES if meter.kind == "samples" else ("used",)
        known = (*FEES, *measured, "period_start", "month_share")
        for name, charged in meter.lines.items():
            yield from _of(charged, ("meters", key, "lines", name), known, when=flag, amount=number)
    for name, value in product.values.items():
        yield FormulaPlace(("values", name, "formula"), value.formula, None, (*BUILT_IN,), True)


def _of(
    part: DocumentPart | None, place: Place, built_in: tuple[str, ...], **kinds: Kind
) -> Iterator[FormulaPlace]:
    for field, kind in kinds.items() if part else ():
        yield FormulaPlace((*place, field), getattr(part, field), kind, built_in)
