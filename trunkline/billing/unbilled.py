"""Bill what is owed minus what is billed. This module only reads, so a preview can use it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import F, Q, QuerySet

from trunkline.accounts.models import Agreement
from trunkline.accounts.offers import FeeTiming
from trunkline.billing.models import Account, Charge, Fee, Line, Stream
from trunkline.core.money import total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase


@dataclass(frozen=True)
class Horizon:
    """A run covers what happened up to `closed`, and monthly fees up to `fees`."""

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
    charges = account.charges.filter(line=None, occurred_on__lte=horizon.closed).order_by("pk")
    for charge in charges:
        stream = charge.stream if account.agreement.usage_invoiced_apart else Stream.SUBSCRIPTION
        streams[stream].append(_charge_line(charge))
    if account.fees.exists():
        streams[Stream.SUBSCRIPTION].extend(_fee_lines(account, horizon))
    return [
        sorted(lines, key=lambda line: (line.item_reference, line.month or date.min))
        for lines in streams.values()
        if lines
    ]


def _line_for(owed: Charge | Fee, span: Span, amount: Decimal, steps: list[Phrase]) -> Line:
    return Line(
        item_reference=owed.item_reference,
        heading=owed.heading,
        description=owed.description,
        price_list_id=owed.price_list_id,
        first_day=span.first,
        last_day=span.last,
        amount=amount,
        steps=steps,
    )


def _charge_line(charge: Charge) -> Line:
    days = Span(charge.covers_from, charge.occurred_on)
    line = _line_for(charge, days, charge.amount, charge.steps)
    line.charge = charge
    return line


def _fee_lines(account: Account, horizon: Horizon) -> Iterator[Line]:
    fees = unsettled_fees(account, horizon)
    billed: dict[int, dict[Any, list[Decimal]]] = defaultdict(lambda: defaultdict(list))
    in_question = Line.objects.filter(fee__in=fees).filter(
        Q(fee__settled_through=None) | Q(month__gt=F("fee__settled_through"))
    )
    for fee_id, month_start, amount in in_question.values_list("fee", "month", "amount"):
        billed[fee_id][month_start].append(amount)
    for fee in fees.order_by("pk"):
        first = fee.settled_through + DAY if fee.settled_through else fee.starts_on
        # Days that were billed and will not be served are credited, also beyond the horizon.
        last_billed = max([fee.billed_elsewhere_to or date.min, *billed[fee.pk]])
        last = max(
            horizon.fees if fee.ends_on is None else min(horizon.fees, fee.ends_on), last_billed
        )
        for month in Span(first, last).months():
            is_early = month.first > horizon.fees and not fee.ends_on
            if not is_early and (
                line := _month_line(fee, month, billed[fee.pk].get(month.first, []))
            ):
                yield line


def _month_line(fee: Fee, month: Span, billed: list[Decimal]) -> Line | None:
    served = fee.span.overlap(month)
    owed, elsewhere = fee.owed_for(month), fee.billed_elsewhere_for(month)
    before = total(billed) + elsewhere
    if owed == before:
        return None
    steps = list(fee.steps)
    if served != month:
        steps.append(
            Phrase(
                "Pro rata: {fee} × {days} / {month_days} days = {owed}.",
                fee=fee.monthly,
                days=served.days,
                month_days=month.days,
                owed=owed,
            )
        )
    if billed or elsewhere:
        steps.append(Phrase("Less {billed} already billed for this month.", billed=before))
    line = _line_for(fee, served if served.days else month, owed - before, steps)
    line.fee, line.month, line.revision = fee, month.first, len(billed)
    return line
