"""Trying each clause with a small breach and a large one, so that none fails when it is needed."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from trunkline.core.calendars import start_of
from trunkline.core.errors import NotOffered, Refusal
from trunkline.core.periods import DAY, Span
from trunkline.offers.defined.document.faults import Place
from trunkline.offers.defined.formulas.values import Duration, Share
from trunkline.offers.defined.rules import clocks, commitment
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.usage import usage_lines
from trunkline.sla.clocks import RepairClock

_MONTH = Duration(30 * 24)


class UnworkableClause(NotOffered):
    """A clause, at `place` in its product, that has no result for these answers."""

    def __init__(self, message: str, place: Place) -> None:
        super().__init__(message)
        self.place = place


@contextmanager
def _trying(*place: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise UnworkableClause(refusal.message, place) from None


def rehearse(configuration: ConfiguredProduct) -> None:
    product, day = configuration.product, configuration.priced_on
    now = start_of(day, configuration.region.zone)
    if delivery := product.delivery:
        with _trying("delivery"):
            due = clocks.due_date(configuration, delivery, now)[2].day
            next_day = configuration.working_days.working_days_after(due, 1)
            for late in (due + DAY, next_day, due + 200 * DAY):
                clocks.delivery_penalty(configuration, delivery, now, due, late)
    if repair := product.repair:
        with _trying("repair"):
            configuration.value(repair.cap or "0")
            for severity in repair.severities or [""]:
                clock = RepairClock(now, clocks.repair_target(configuration, repair, severity, now))
                for until in (clock.late_by(timedelta(minutes=1)), clock.due_at + 40 * DAY):
                    clocks.repair_penalty(configuration, repair, severity, clock, until)
    with _trying("availability"):
        _measure(configuration)
    with _trying("term"):
        term = commitment.ServiceTerm.of(configuration, day)
        commitment.notice_days(configuration, day)
        for last_day in (day, max(term.first_end, day), term.first_end + 4000 * DAY):
            commitment.exit_fee(configuration, term, last_day)
    for late_by in (0, 200) if product.cancellation else ():
        with _trying("cancellation"):
            cancelled = day + late_by * DAY
            commitment.cancellation_fee(configuration, day, day, cancelled, late_by, bool(late_by))
    for key, meter in product.meters.items():
        with _trying("meters", key):
            for used in (Decimal(0), Decimal(1), Decimal(10**6)):
                usage_lines(configuration, meter, Span.period_of(day), used, [(used, used)])


def _measure(configuration: ConfiguredProduct) -> None:
    """Without a calendar, which would take a hundred times as long."""
    clause = configuration.product.availability
    if clause is None:
        return
    configuration.definition.calendar(configuration.value(clause.hours), configuration.region)
    period = configuration.knowing(period_length=_MONTH, period_start=configuration.priced_on)
    target = clocks.guarantee(period, clause)
    for share in (Fraction(1), target, Fraction(0)) if clause.penalty else ():
        downtime = Duration(_MONTH * (1 - share))
        period.knowing(
            availability=Share(share),
            availability_target=target,
            downtime=downtime,
            outages=int(share < 1),
            longest_outage=downtime,
        ).value(clause.penalty)
