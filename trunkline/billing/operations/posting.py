"""How higher packages say what is owed. Each is part of an operation that checked its actor."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from trunkline.accounts.models import Agreement, Customer
from trunkline.billing.models import Account, Charge, Fee, Stream
from trunkline.catalog.models import PriceList
from trunkline.core.figures import Figure
from trunkline.core.locking import lock
from trunkline.core.money import total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase


@dataclass(frozen=True)
class Item:
    """The thing that amounts are for. Its lines stand together on an invoice."""

    agreement: Agreement
    reference: str
    heading: Phrase
    price_list: PriceList | None
    payer: Customer | None = None

    def locked_account(self) -> Account:
        """Whoever changes an account's books holds its lock, so a run sees all or nothing."""
        account, _created = Account.objects.get_or_create(
            agreement=self.agreement, payer=self.payer or self.agreement.customer
        )
        lock(account)
        return account

    def described(self, description: Phrase, steps: list[Phrase]) -> dict[str, Any]:
        return {
            "item_reference": self.reference,
            "heading": self.heading,
            "price_list": self.price_list,
            "description": description,
            "steps": steps,
        }


def post_charge(
    *,
    item: Item,
    source: str,
    description: Phrase,
    figure: Figure,
    occurred_on: date,
    stream: Stream = Stream.SUBSCRIPTION,
) -> None:
    """Make the charges for `source` come to the figure, posting only what is missing."""
    if not figure.amount and not Charge.objects.filter(source=source).exists():
        return
    account = item.locked_account()
    posted = list(Charge.objects.filter(source=source).values_list("amount", flat=True))
    if figure.amount == total(posted):
        return
    steps = figure.steps
    if posted:
        steps = [*steps, Phrase("Less {posted} already charged.", posted=total(posted))]
    account.charges.create(
        **item.described(description, steps),
        source=source,
        revision=len(posted),
        stream=stream,
        amount=figure.amount - total(posted),
        occurred_on=occurred_on,
    )


def start_fee(
    *, item: Item, source: str, description: Phrase, figure: Figure, starts_on: date
) -> None:
    item.locked_account().fees.create(
        **item.described(description, figure.steps),
        source=source,
        monthly=figure.amount,
        starts_on=starts_on,
    )


def end_fee(*, fee: Fee, last_day: date) -> None:
    """If later days were billed already, the next run credits them."""
    lock(fee.account)
    fee.refresh_from_db()
    first_affected = Span.period_of(min(last_day, fee.span.last)).first
    fee.ends_on = last_day
    if fee.settled_through:
        fee.settled_through = min(fee.settled_through, first_affected - DAY)
    fee.save()
