"""Money can be reported twice: by staff, and by the bank. It is booked once, in either order.

Callers hold the lock of the account or deposit.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import combinations

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from trunkline.accounts.models import Provider
from trunkline.billing.bank.matching import Matcher
from trunkline.billing.models import (
    Account,
    BankEntry,
    Deposit,
    DepositMovement,
    Document,
    OpenItem,
    Payment,
)
from trunkline.core import formatting
from trunkline.core.errors import Refusal
from trunkline.core.money import ZERO, total
from trunkline.core.periods import DAY

# How far the date of a payment that was recorded by hand may be from the bank's.
LEEWAY = 7 * DAY
MOST_COMBINED = 10

Booking = Payment | DepositMovement
Target = OpenItem | Account | Deposit


class PerhapsBooked(Refusal):
    code = "perhaps_booked"

    def __init__(self, booking: Booking) -> None:
        known = booking if isinstance(booking, Payment) else booking.deposit
        facts = {
            "number": known.reference,
            "amount": formatting.money(booking.amount, known.currency),
            "day": formatting.day(_day_of(booking)),
        }
        message = _(
            "%(number)s has %(amount)s of %(day)s already, which may be the same money."
            " If it is not, mark this as another payment."
        )
        super().__init__(message % facts, field="is_another_payment")


# The bank comes second.


def recorded_by_hand(
    entry: BankEntry, targets: Sequence[Target], amount: Decimal
) -> Sequence[Booking]:
    """What staff have recorded of this much of an entry that is for these targets.

    That is all of it, or some of its invoices if the rest is just what the others lack.
    """
    found = [each for target in targets for each in _not_from_bank(target, entry.value_on)]
    found = sorted(dict.fromkeys(found), key=lambda each: abs(_day_of(each) - entry.value_on))
    invoices = [target for target in targets if isinstance(target, OpenItem)]
    paying = [each for item in invoices if not item.balance for each in _paying(item)]
    return _adding_up(found, amount) or _adding_up(
        [each for each in found if each in paying],
        amount - total(item.balance for item in invoices),
    )


def customers_paid_by_hand(provider: Provider) -> set[int]:
    """Only their transfers can repeat a booking by hand, which spares asking about the rest."""
    payments = _unconfirmed(Payment.objects.filter(agreement__provider=provider))
    deposits = Deposit.objects.filter(agreement__provider=provider, movements__amount__gt=0)
    return {
        *payments.order_by().values_list("account__payer", flat=True).distinct(),
        *deposits.order_by().values_list("agreement__customer", flat=True).distinct(),
    }


def recorded_for_payer(entry: BankEntry, matcher: Matcher | None = None) -> Sequence[Booking]:
    """The same, for an entry that quotes no number but shows who paid."""
    if not (senders := (matcher or Matcher(entry.provider)).senders.of(entry)):
        return ()
    theirs = {"agreement__provider": entry.provider_id}
    near = _near(entry.value_on)
    payments = _unconfirmed(Payment.objects.filter(**theirs, value_on__range=near))
    accounts = Account.objects.filter(pk__in=payments.values("account"), payer__in=senders)
    deposits = Deposit.objects.filter(**theirs, movements__moved_on__range=near).distinct()
    paid_into: list[Account | Deposit] = [*accounts.select_related("payer", "agreement"), *deposits]
    named = [
        each
        for each in paid_into
        if each.currency == entry.currency and each.customer.pk in senders
    ]
    return recorded_by_hand(entry, named, entry.left)


def doubt_about(targets: Sequence[Target], amount: Decimal) -> Booking | None:
    """A booking by hand, of any day and size, without which this would not pay too much."""
    if amount <= total(map(_owed_on, targets)):
        return None
    for target in targets:
        if isinstance(target, Deposit):
            found: Iterable[Booking] = _movements_by_hand(target)
        elif isinstance(target, OpenItem):
            found = _unconfirmed(_paying(target))
        else:
            found = _unconfirmed(target.payments.filter(amount=amount))
        if doubt := next(iter(found), None):
            return doubt
    return None


def _owed_on(target: Target) -> Decimal:
    if isinstance(target, Deposit):
        return max(target.required - target.held, ZERO)
    if isinstance(target, OpenItem):
        return target.balance
    return total(target.items.filter(balance__gt=0).values_list("balance", flat=True))


def _not_from_bank(target: Target, day: date) -> Iterable[Booking]:
    if isinstance(target, Deposit):
        return [each for each in _movements_by_hand(target) if abs(each.moved_on - day) <= LEEWAY]
    if isinstance(target, Account):
        return _unconfirmed(target.payments.filter(value_on__range=_near(day)))
    payments = _unconfirmed(target.account.payments.filter(value_on__range=_near(day)))
    its_own = payments.filter(_may_be_for(target.document))
    # Money that quotes a settled invoice is often meant for the next.
    return its_own if target.balance or its_own else payments


def _unconfirmed(payments: QuerySet[Payment]) -> QuerySet[Payment]:
    return payments.filter(kind=Payment.Kind.RECEIVED, reversal=None, bank_entries=None)


def _paying(item: OpenItem) -> QuerySet[Payment]:
    return Payment.objects.filter(item__set_against__debit=item).distinct()


def _movements_by_hand(deposit: Deposit) -> list[DepositMovement]:
    paid_in = deposit.movements.filter(amount__gt=0, bank_entries=None, is_moved_in=False)
    return [each for each in paid_in if not _is_from_bank(each)]


def _is_from_bank(movement: DepositMovement) -> bool:
    # The first release noted an entry's deposit, but not its movement.
    unnoted = Q(
        deposit=movement.deposit_id,
        deposit_movements=None,
        value_on__range=_near(movement.moved_on),
        amount__gte=movement.amount,
    )
    return BankEntry.objects.filter(Q(deposit_movements=movement) | unnoted).exists()


def _adding_up(bookings: Sequence[Booking], amount: Decimal) -> Sequence[Booking]:
    """As few as possible. One transfer is often recorded as a payment on each of its invoices."""
    if same := [each for each in bookings if each.amount == amount]:
        return same[:1]
    parts = [each for each in bookings if each.amount < amount]
    if total(each.amount for each in parts) == amount:
        return parts
    parts = parts[:MOST_COMBINED]
    sets = (each for size in range(2, len(parts) + 1) for each in combinations(parts, size))
    return next((each for each in sets if total(part.amount for part in each) == amount), ())


# Staff come second.


def require_not_from_bank(target: Target, amount: Decimal, day: date) -> None:
    """Refuse to record by hand what a statement has booked, in one transfer or in several."""
    if isinstance(target, Deposit):
        movements = target.movements.filter(amount__gt=0, moved_on__range=_near(day))
        booked: list[Booking] = [each for each in movements if _is_from_bank(each)]
    else:
        account = target.account if isinstance(target, OpenItem) else target
        payments = account.payments.filter(
            reversal=None, bank_entries__isnull=False, value_on__range=_near(day)
        )
        if isinstance(target, OpenItem):
            payments = payments.filter(_may_be_for(target.document))
        booked = list(payments.distinct())
    if same := _adding_up(booked, amount):
        raise PerhapsBooked(same[0])


def link_waiting_entries(booking: Booking) -> None:
    """An entry that was left to staff need not wait if they have recorded its money by hand."""
    owner = booking if isinstance(booking, Payment) else booking.deposit
    waiting = BankEntry.objects.filter(
        provider=owner.agreement.provider_id,
        status=BankEntry.Status.UNMATCHED,
        currency=owner.currency,
        left=booking.amount,
        value_on__range=_near(_day_of(booking)),
    )
    for entry in waiting.select_for_update(of=["self"]).order_by("value_on", "pk"):
        targets = targets_quoted(entry)
        same = (
            recorded_by_hand(entry, targets, entry.left) if targets else recorded_for_payer(entry)
        )
        if list(same) == [booking]:
            entry.book_as(booking)
            return


def targets_quoted(entry: BankEntry) -> list[Target]:
    return [*Matcher(entry.provider).quoted(entry).targets]


def _may_be_for(invoice: Document | None) -> Q:
    return Q(meant_for=None) | Q(meant_for=invoice)


def _near(day: date) -> tuple[date, date]:
    return day - LEEWAY, day + LEEWAY


def _day_of(booking: Booking) -> date:
    return booking.value_on if isinstance(booking, Payment) else booking.moved_on
