"""Bill what is owed minus what is billed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import accumulate, chain, product

from django.db.models import F, Q, QuerySet

from trunkline.accounts.models import Agreement
from trunkline.accounts.offers import FeeTiming
from trunkline.billing.drafting.billed import Billed, billed_by_source, in_order_of_issue
from trunkline.billing.drafting.discounts import discount_lines
from trunkline.billing.drafting.shortfalls import shortfall_lines
from trunkline.billing.models import Account, Adjustment, Charge, Fee, Line, Stream
from trunkline.core.money import ZERO, rounded
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase


@dataclass(frozen=True)
class Horizon:
    """How far a billing run reaches.

    A run covers what happened up to `closed`, and monthly fees up to `fees`.
    """

    closed: date
    fees: date

    @classmethod
    def on(cls, today: date, agreement: Agreement) -> "Horizon":
        period = Span.period_of(today, agreement.billing_months)
        closed = period.first - DAY
        fees = period.last if agreement.fee_timing == FeeTiming.ADVANCE else closed
        return cls(today if agreement.bills_at_once else closed, fees)


def unsettled_fees(account: Account, horizon: Horizon) -> QuerySet[Fee]:
    behind = Q(settled_through=None) | Q(settled_through__lt=horizon.fees)
    begun = account.fees.filter(item_since__lte=horizon.closed, starts_on__lte=horizon.fees)
    return begun.filter(behind).exclude(
        ends_on__isnull=False, settled_through__isnull=False, settled_through__gt=F("ends_on")
    )


def unbilled_lines(account: Account, horizon: Horizon) -> list[list[Line]]:
    """Unsaved lines, in one list for each invoice that they call for."""
    streams: dict[str, list[Line]] = defaultdict(list)
    for charge, line in _charge_lines(account, horizon):
        stream = charge.stream if account.agreement.usage_invoiced_apart else Stream.SUBSCRIPTION
        streams[stream].append(line)
    fee_lines = list(_fee_lines(account, horizon))

    _note_untaxed(account, [*fee_lines, *chain(*streams.values())])
    # An agreement that bills at once would otherwise judge a period on its last day.
    closed = min(horizon.closed, account.agreement.today - DAY)
    streams[Stream.SUBSCRIPTION] += [
        *fee_lines,
        *discount_lines(account, fee_lines),
        *shortfall_lines(account, closed),
    ]
    return [sorted(lines, key=_place_on_invoice) for lines in streams.values() if lines]


def _note_untaxed(account: Account, lines: list[Line]) -> None:
    """A manual charge can be exempt or outside VAT."""
    if manual := [line for line in lines if line.item_reference.startswith(Adjustment.SERIES)]:
        untaxed = {each.reference: each.taxation for each in account.adjustments.exclude(vat="")}
        for line in manual:
            line.taxation = untaxed.get(line.item_reference, line.taxation)


def _place_on_invoice(line: Line) -> tuple[bool, str, date]:
    return line.adjustment_id is not None, line.item_reference, line.month or date.min


def _line_for(
    owed: Charge | Fee, span: Span, amount: Decimal, steps: list[Phrase], billed: Billed
) -> Line:
    line = Line(
        item_reference=owed.item_reference,
        heading=owed.heading,
        description=owed.description,
        price_list_id=owed.price_list_id,
        first_day=span.first,
        last_day=span.last,
        amount=amount,
        steps=steps,
    )
    if amount < 0:
        line.corrects = billed.original
    return line


def _charge_lines(account: Account, horizon: Horizon) -> Iterator[tuple[Charge, Line]]:
    by_source: dict[str, list[Charge]] = defaultdict(list)
    for charge in account.charges.filter(line=None, occurred_on__lte=horizon.closed).order_by("pk"):
        by_source[charge.source].append(charge)
    earlier = billed_by_source(source for source, each in by_source.items() if each[-1].revision)
    for source, unbilled in by_source.items():
        # What was taken back before any invoice showed it need never be shown.
        sums = enumerate(accumulate(charge.amount for charge in unbilled), 1)
        charges = unbilled[max((count for count, so_far in sums if not so_far), default=0) :]
        billed = earlier.get(source) or Billed()
        owed = sum((line.charge.amount for line in billed.lines if line.charge), ZERO)
        so_far = billed.amount
        before = next((line.charge for line in reversed(billed.lines) if line.charge), None)
        for charge in charges:
            owed += charge.amount
            amount = billed.target(owed) - so_far
            so_far += amount
            days, before = _days_of(charge, before), charge
            line = _line_for(charge, days, amount, charge.steps + billed.steps(owed), billed)
            line.charge = charge
            if amount or len(charges) > 1:
                yield charge, line


def _days_of(charge: Charge, before: Charge | None) -> Span:
    """A revision that moves the end of a year is for the days between the two ends."""
    if before and before.covers_to and charge.covers_to not in (None, before.covers_to):
        earlier, later = sorted([before.covers.last, charge.covers.last])
        return Span(earlier + DAY, later)
    return before.covers if before and before.covers_to and not charge.covers_to else charge.covers


def _fee_lines(account: Account, horizon: Horizon) -> Iterator[Line]:
    fees = unsettled_fees(account, horizon)
    billed: dict[int | None, dict[date | None, Billed]] = defaultdict(lambda: defaultdict(Billed))
    in_question = Line.objects.filter(fee__in=fees).filter(
        Q(fee__settled_through=None) | Q(month__gt=F("fee__settled_through"))
    )
    for earlier in in_order_of_issue(in_question):
        billed[earlier.fee_id][earlier.month].lines.append(earlier)
    for fee in fees.order_by("pk"):
        months, last_day = billed[fee.pk], account.agreement.ends_on
        if last_day and last_day < fee.span.last:
            fee.ends_on = last_day  # For this draft only.
        first = fee.settled_through + DAY if fee.settled_through else fee.starts_on
        # Days that were billed and will not be served are credited, also beyond the horizon.
        last_billed = max([fee.billed_elsewhere_to or date.min, *filter(None, months)])
        last = max(min(horizon.fees, fee.span.last), last_billed)
        for month in Span(first, last).months():
            is_early = month.first > horizon.fees and not fee.ends_on
            if not is_early and (line := _month_line(fee, month, months[month.first])):
                yield line


def _month_line(fee: Fee, month: Span, billed: Billed) -> Line | None:
    served = fee.span.overlap(month)
    owed, elsewhere = fee.owed_for(month), fee.billed_elsewhere_for(month)
    before = billed.amount + elsewhere
    amount = billed.target(owed) - before
    if not amount:
        return None
    steps, currency = list(fee.steps), fee.account.currency
    if served != month:
        steps.append(
            Phrase(
                "Pro rata: {fee} × {days} / {month_days} days = {owed}.",
                fee=rounded(fee.monthly, currency),
                days=served.days,
                month_days=month.days,
                owed=owed,
            )
        )
    if before:
        so_far = rounded(before, currency)
        steps.append(Phrase("Less {billed} already billed for this month.", billed=so_far))
    days = _days_concerned(fee, month, served, billed, before)
    line = _line_for(fee, days, amount, steps + billed.steps(owed), billed)
    line.fee, line.month, line.revision = fee, month.first, len(billed.lines)
    return line


def _days_concerned(fee: Fee, month: Span, served: Span, billed: Billed, before: Decimal) -> Span:
    """The days that a line adds to those billed `before`, or takes from them."""
    elsewhere_to = min(fee.billed_elsewhere_to or date.min, month.last)
    firsts = {served.first, *(line.first_day for line in billed.lines)}
    firsts |= {line.last_day + DAY for line in billed.lines}
    lasts = {elsewhere_to, *(line.last_day for line in billed.lines)}
    lasts |= {line.first_day - DAY for line in billed.lines}
    likeliest_first = sorted(firsts, key=lambda day: (day != served.first, day))
    for first, last in product(likeliest_first, sorted(lasts)) if before else ():
        earlier = Span(first, last).overlap(month)
        if fee.owed_for_days(earlier) == before:
            if not served.days:
                return earlier
            if first == served.first and last != served.last:
                return Span(min(last, served.last) + DAY, max(last, served.last))
            if last == served.last and first != served.first:
                return Span(min(first, served.first), max(first, served.first) - DAY)
    # Nothing was billed yet, or the price was corrected.
    own = Span(max(served.first, elsewhere_to + DAY), served.last)
    return next(days for days in (own, served, month) if days.days)
