"""The six calculations that each own offer answers, and that its worked examples are of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, TypeVar

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from pydantic import Field

from trunkline.catalog.rules import FeeResult, Quote, Result, RuleInput
from trunkline.core.calendars import Region
from trunkline.core.errors import InvalidFields, InvalidInput, NotOffered, Refusal
from trunkline.core.figures import Figure, total_of
from trunkline.core.money import round_half_up
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Amount, Day, Label, Moment, Schema, Text, require
from trunkline.core.time_spans import TimeSpan, interval_between, intervals_of
from trunkline.offers.defined.document.products import ProductPart
from trunkline.offers.defined.rules import clocks
from trunkline.offers.defined.rules.answers import settled
from trunkline.offers.defined.rules.commitment import ServiceTerm, exit_fee
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.rules.usage import usage_lines
from trunkline.sla.clocks import RepairClock

T = TypeVar("T")
_MOST_SPANS, _MOST_SAMPLES = 1000, 50_000


class OwnQuoteInput(RuleInput):
    product: Annotated[Text, Label(_("Product"))]
    given: Annotated[dict[str, Any], Field(alias="answers"), Label(_("Answers"))] = {}


class OwnDeliveryInput(OwnQuoteInput):
    ordered_at: Annotated[Moment, Label(_("Ordered on"))]
    delivered_on: Annotated[Day, Label(_("Delivered on"))]


class OwnRepairInput(OwnQuoteInput):
    severity: Annotated[Text, Label(_("Severity"))] = ""
    opened_at: Annotated[Moment, Label(_("Reported on"))]
    restored_at: Annotated[Moment, Label(_("Restored on"))]
    pauses: Annotated[list[TimeSpan], Field(max_length=_MOST_SPANS), Label(_("Pause"))] = []


class OwnAvailabilityInput(OwnQuoteInput):
    period_start: Annotated[Day, Label(_("First day of the period"))]
    outages: Annotated[list[TimeSpan], Field(max_length=_MOST_SPANS), Label(_("Outage"))] = []


class OwnTerminationInput(OwnQuoteInput):
    started_on: Annotated[Day, Label(_("First day of service"))]
    last_day: Annotated[Day, Label(_("Last day of service"))]


class TrafficSample(Schema):
    inbound: Annotated[Amount, Field(alias="in"), Label(_("Inbound"))]
    outbound: Annotated[Amount, Field(alias="out"), Label(_("Outbound"))]


class OwnUsageInput(OwnQuoteInput):
    meter: Annotated[Text, Label(_("Meter"))] = ""
    quantity: Annotated[Amount | None, Label(_("Quantity"))] = None
    samples: Annotated[
        list[TrafficSample], Field(max_length=_MOST_SAMPLES), Label(_("Sample"))
    ] = []


class OwnQuote(Quote, frozen=True):
    yearly: Annotated[Decimal | None, Label(_("Yearly"))] = None


class OwnDelivery(Result, frozen=True):
    due: Annotated[date, Label(_("Due"))]
    days_late: Annotated[int, Label(_("Days late"))]
    penalty: Annotated[Decimal, Label(_("Penalty"))]


class OwnRepair(Result, frozen=True):
    due_at: Annotated[datetime, Label(_("Repair due"))]
    penalty: Annotated[Decimal, Label(_("Penalty"))]


class OwnAvailability(Result, frozen=True):
    availability: Annotated[Decimal, Label(_("Availability"), unit="%")]
    penalty: Annotated[Decimal, Label(_("Penalty"))]


class OwnUsage(Result, frozen=True):
    amount: Annotated[Decimal, Label(_("Amount"))]


def _offered(clause: T | None) -> T:
    if not clause:
        raise NotOffered(_("The offer has no such clause for this product."), field="product")
    return clause


def _chosen(given: str, choices: Mapping[str, object], field: str) -> str:
    for choice in choices:
        if choice.casefold() == require(given or None, field).casefold():
            return choice
    message = _("{value} is not offered; the offer has {choices}")
    raise NotOffered(
        str(message).format(value=given[:40], choices=", ".join(choices) or "–"), field=field
    )


def _quote(request: OwnQuoteInput, configuration: ConfiguredProduct) -> Result:
    lines, rounded = configuration.lines, configuration.definition.rounded
    has_yearly = any(line.billed == "yearly" for line in configuration.product.lines.values())
    return OwnQuote(
        one_off=rounded(total_of(lines, "one_off")),
        monthly=rounded(total_of(lines, "monthly")),
        yearly=rounded(total_of(lines, "yearly")) if has_yearly else None,
        lines=lines,
        steps=_working(lines),
    )


def _delivery(request: OwnDeliveryInput, configuration: ConfiguredProduct) -> Result:
    clause, day = _offered(configuration.product.delivery), request.delivered_on
    if day < configuration.region.local(request.ordered_at).date():
        raise InvalidInput(_("This comes before its start."), field="delivered_on")
    _start, _allowed, due = clocks.due_date(configuration, clause, request.ordered_at)
    penalty = clocks.delivery_penalty(configuration, clause, request.ordered_at, due.day, day)
    late = clocks.days_late(configuration, clause, due.day, day)
    steps = [*due.steps, *penalty.steps]
    return OwnDelivery(due=due.day, days_late=late, penalty=penalty.amount, steps=steps)


def _repair(request: OwnRepairInput, configuration: ConfiguredProduct) -> Result:
    clause, region = _offered(configuration.product.repair), configuration.region
    fault = interval_between(request.opened_at, request.restored_at, region, "restored_at")
    pauses = [each.overlap(fault) for each in intervals_of(request.pauses, region, "pauses")]
    severity = ""
    if clause.severities or request.severity:
        severity = _chosen(request.severity, clause.severities, "severity")
    target = clocks.repair_target(configuration, clause, severity, request.opened_at)
    clock = RepairClock(region.local(request.opened_at), target, pauses)
    penalty = clocks.repair_penalty(configuration, clause, severity, clock, fault.end)
    steps = [*clock.steps(fault.end), *penalty.steps]
    return OwnRepair(due_at=clock.due_at, penalty=penalty.amount, steps=steps)


def _availability(request: OwnAvailabilityInput, configuration: ConfiguredProduct) -> Result:
    clause, first = _offered(configuration.product.availability), request.period_start
    period = clocks.period_from(clause, first, first)
    if period.first != first:
        raise InvalidInput(_("No period begins on this day."), field="period_start")
    outages = intervals_of(request.outages, configuration.region, "outages")
    result = clocks.availability(configuration, clause, period, outages)
    percent, penalty = round_half_up(result.percent, 4), result.penalty
    return OwnAvailability(availability=percent, penalty=penalty.amount, steps=penalty.steps)


def _termination(request: OwnTerminationInput, configuration: ConfiguredProduct) -> Result:
    if request.last_day < request.started_on:
        raise InvalidInput(_("This comes before its start."), field="last_day")
    commitment = ServiceTerm.of(configuration, request.started_on)
    fee = exit_fee(configuration, commitment, request.last_day)
    return FeeResult(fee=fee.amount, steps=fee.steps)


def _usage(request: OwnUsageInput, configuration: ConfiguredProduct) -> Result:
    meters = _offered(configuration.product.meters)
    fitting = [
        key for key, each in meters.items() if (each.kind == "samples") == bool(request.samples)
    ]
    only = next(iter(fitting or meters)) if len(fitting or meters) == 1 else ""
    meter = meters[_chosen(request.meter or only, meters, "meter")]
    wanted, other = ("samples", "quantity") if meter.kind == "samples" else ("quantity", "samples")
    if getattr(request, other) not in (None, []):
        raise InvalidInput(_("This meter does not take that."), field=other)
    if getattr(request, wanted) in (None, []):
        raise InvalidInput(_("This field is required."), field=wanted)
    samples = [(each.inbound, each.outbound) for each in request.samples]
    month = Span.period_of(configuration.priced_on)
    lines = usage_lines(configuration, meter, month, request.quantity or Decimal(0), samples)
    figures = [figure for _key, _label, figure in lines]
    amount = sum((figure.amount for figure in figures), configuration.definition.rounded(0))
    return OwnUsage(amount=amount, steps=_working(figures))


def _working(figures: Sequence[Figure]) -> list[Phrase]:
    """A step that several lines share stands once."""
    return list({repr(step.to_json()): step for each in figures for step in each.steps}.values())


@dataclass(frozen=True)
class OwnCalculator:
    """One kind of calculation. `applies_to` says whether a product has its clause."""

    title: StrOrPromise
    summary: StrOrPromise
    input: type[OwnQuoteInput]
    result: type[Result]
    work_out: Callable[[Any, ConfiguredProduct], Result]
    applies_to: Callable[[ProductPart], object] = lambda product: True

    def apply(
        self, request: OwnQuoteInput, definition: Definition, day: date, region: Region
    ) -> Result:
        key = definition.product_key(request.product)
        blank = ConfiguredProduct(definition, key, {}, day, region, definition.tables)
        try:
            given = blank.questionnaire.schema.parse(request.given).given()
            configuration = settled(replace(blank, answers=given))
        except Refusal as refusal:
            raise _within_answers(refusal) from None
        return self.work_out(request, configuration)


def _within_answers(refusal: Refusal) -> Refusal:
    if isinstance(refusal, InvalidFields):
        return InvalidFields({f"answers.{path}": text for path, text in refusal.problems.items()})
    return type(refusal)(refusal.message, field=refusal.field and f"answers.{refusal.field}")


CALCULATORS = {
    "quote": OwnCalculator(
        _("Price"), _("What a product costs, line by line."), OwnQuoteInput, OwnQuote, _quote
    ),
    "delivery": OwnCalculator(
        _("Delivery"),
        _("When an order is due, and what a late delivery costs."),
        OwnDeliveryInput,
        OwnDelivery,
        _delivery,
        lambda product: product.delivery,
    ),
    "repair": OwnCalculator(
        _("Repair"),
        _("When a repair is due, and what a late one costs."),
        OwnRepairInput,
        OwnRepair,
        _repair,
        lambda product: product.repair,
    ),
    "availability": OwnCalculator(
        _("Availability"),
        _("The share of a period without outages, and its penalty."),
        OwnAvailabilityInput,
        OwnAvailability,
        _availability,
        lambda product: product.availability,
    ),
    "termination": OwnCalculator(
        _("Exit fee"),
        _("What it costs to end a service."),
        OwnTerminationInput,
        FeeResult,
        _termination,
    ),
    "usage": OwnCalculator(
        _("Usage"),
        _("What a month of metered use costs, beside the monthly fee."),
        OwnUsageInput,
        OwnUsage,
        _usage,
        lambda product: product.meters,
    ),
}
