"""How higher packages say what is owed. Each is part of an operation that checked its actor."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from trunkline.billing.charges.fees import FeeTerms, follow_terms
from trunkline.billing.charges.items import BilledItem
from trunkline.billing.differences.gate import Posting, held_back
from trunkline.billing.models import Account, Charge, Fee, Stream
from trunkline.core.figures import Figure, PriceLine, monthly_lines
from trunkline.core.money import ZERO, rounded, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase


class Owed(NamedTuple):
    source: str
    heading: Phrase
    description: Phrase
    figure: Figure
    is_outside_vat: bool = False


def post_charge(
    *,
    item: BilledItem,
    source: str,
    description: Phrase,
    figure: Figure,
    occurred_on: date,
    stream: Stream = Stream.SUBSCRIPTION,
    covers_from: date | None = None,
    covers_to: date | None = None,
) -> None:
    """Make the charges for `source` come to the figure, posting only what is missing."""
    if not figure.amount and not Charge.objects.filter(source=source).exists():
        return
    account = item.locked_account()
    posted = list(Charge.objects.filter(source=source).values_list("amount", flat=True))
    _post(
        account,
        item,
        [(Owed(source, item.heading, description, figure), posted)],
        Span(covers_from or occurred_on, occurred_on),
        stream,
        covers_to,
    )


def post_charges(*, item: BilledItem, owed: Sequence[Owed], days: Span) -> None:
    """Make all that the item's payer is charged for it come to these. Any other is taken back."""
    account, wanted = item.locked_account(), {each.source: each for each in owed}
    posted: dict[str, list[Decimal]] = defaultdict(list)
    nothing = Figure(amount=ZERO, steps=[])
    for charge in account.charges.filter(item_reference=item.reference).defer("steps"):
        posted[charge.source].append(charge.amount)
        wanted.setdefault(
            charge.source,
            Owed(charge.source, charge.heading, charge.description, nothing, charge.is_outside_vat),
        )
    _post(
        account,
        item,
        [(each, posted[each.source]) for each in wanted.values()],
        days,
        Stream.SUBSCRIPTION,
    )


def take_back_charges(charges: QuerySet[Charge], why: Phrase) -> None:
    """Make the sources of these charges come to nothing, on their own days and accounts."""
    latest = {each.source: each for each in charges.select_related("account").order_by("pk")}
    for charge in latest.values():
        account = charge.account
        post_charge(
            item=BilledItem(
                account.agreement,
                charge.item_reference,
                charge.heading,
                charge.price_list,
                account.payer,
            ),
            source=charge.source,
            description=charge.description,
            figure=Figure(amount=ZERO, steps=[why]),
            occurred_on=charge.occurred_on,
            stream=Stream(charge.stream),
            covers_from=charge.covers_from,
            covers_to=charge.covers_to,
        )


def _post(
    account: Account,
    item: BilledItem,
    owed_and_posted: list[tuple[Owed, list[Decimal]]],
    days: Span,
    stream: Stream,
    covers_to: date | None = None,
) -> None:
    differing = [
        (owed, posted) for owed, posted in owed_and_posted if owed.figure.amount != total(posted)
    ]
    for owed, _posted in differing:
        if owed.figure.amount != rounded(owed.figure.amount, account.currency):
            raise ValueError(
                f"{owed.figure.amount} is no amount in {account.currency}; round it first."
            )
    held = held_back([_posting(item, owed, posted) for owed, posted in differing])
    Charge.objects.bulk_create(
        Charge(
            **item.described(owed.description, owed.figure.steps + _less(posted, account.currency))
            | {"heading": owed.heading},
            account=account,
            source=owed.source,
            revision=len(posted),
            stream=stream,
            amount=owed.figure.amount - total(posted),
            is_outside_vat=owed.is_outside_vat,
            covers_from=days.first,
            covers_to=covers_to,
            occurred_on=days.last,
        )
        for owed, posted in differing
        if owed.source not in held
    )


def _posting(item: BilledItem, owed: Owed, posted: list[Decimal]) -> Posting:
    label = Phrase("{part}: {label}", part=item.reference, label=owed.description)
    figure = owed.figure
    return Posting(item.agreement, owed.source, label, total(posted), figure.amount, figure.steps)


def _less(posted: list[Decimal], currency: str) -> list[Phrase]:
    so_far = rounded(total(posted), currency)
    return [Phrase("Less {posted} already charged.", posted=so_far)] if so_far else []


def set_fees(
    *, item: BilledItem, lines: Sequence[PriceLine], first_day: date, item_since: date
) -> None:
    """Make these the item's monthly fees from that day on. Those that stay the same run on."""
    follow_terms([FeeTerms(item, lines, first_day)], item_since=item_since)


def moved_in_fees(
    *,
    account: Account,
    item: BilledItem,
    lines: Sequence[PriceLine],
    first_day: date,
    billed_up_to: date | None,
) -> list[Fee]:
    """Unsaved fees of an item that another system has billed until now."""
    last_whole_month = billed_up_to and Span.period_of(billed_up_to + DAY).first - DAY
    return [
        Fee(
            **item.described(line.label, line.steps),
            account=account,
            key=line.key,
            monthly=line.amount,
            item_since=first_day,
            starts_on=first_day,
            billed_elsewhere_to=billed_up_to,
            settled_through=last_whole_month,
        )
        for line in monthly_lines(lines)
    ]


def correct_moved_in_fees(
    *, item: BilledItem, lines: Sequence[PriceLine], first_day: date, billed_up_to: date | None
) -> None:
    """As if they had been moved in like this. The next run bills or credits the difference."""
    account = item.locked_account()
    right = moved_in_fees(
        account=account, item=item, lines=lines, first_day=first_day, billed_up_to=billed_up_to
    )
    wanted = {fee.key: fee for fee in right}
    for fee in account.fees.filter(item_reference=item.reference):
        fee.reopen_from(min(last or first_day for last in (fee.billed_elsewhere_to, billed_up_to)))
        new = wanted.pop(fee.key, None)
        fee.monthly, fee.steps = (new.monthly, new.steps) if new else (ZERO, [])
        fee.billed_elsewhere_to = billed_up_to
        fee.save()
    Fee.objects.bulk_create(wanted.values())
