"""A write-off is a booking like a payment, so it is undone by reversing it. VAT stays as it was."""

from collections.abc import Iterable
from decimal import Decimal

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.transitions import Transition
from trunkline.billing.ledger import allocating
from trunkline.billing.models import Account, Allocation, Document, OpenItem, Payment
from trunkline.billing.payments.booking import book, undo
from trunkline.core.errors import InvalidInput
from trunkline.core.money import require_payable
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock

_Kind = Payment.Kind

WRITE_OFF = Transition(
    Permission.BILL,
    None,
    when=lambda source: bool(source.item.balance) and not source.item.disputed,
    unless=_("Nothing is left of it, or a dispute must be answered first."),
)
WRITE_OFF_SMALL = Transition(
    Permission.BILL,
    None,
    when=lambda account: _remainders(account).exists(),
    unless=_("Nothing on this account is left over from a payment."),
)


@transaction.atomic
def write_off(*, actor: Actor, source: Document | Payment, kind: str, reason: str) -> Payment:
    """All that is left of an invoice, or of a credit. Only the provider's side reads the reason."""
    lock(source.account)
    WRITE_OFF.begin(actor, source)
    if kind not in Payment.WRITE_OFFS or (source.item.balance < 0 and kind == _Kind.BAD_DEBT):
        raise InvalidInput(
            _("A credit can be written off only as a small difference."), field="kind"
        )
    return _write_off(actor, source.item, kind, source.item.balance, reason)


@transaction.atomic
def write_off_small_differences(*, actor: Actor, account: Account, up_to: Decimal) -> None:
    """What was paid too little or too much, where it is at most that amount."""
    WRITE_OFF_SMALL.begin(actor, account)
    require_payable(up_to, account.currency, "up_to")
    if not (small := list(_remainders(account).filter(balance__range=(-up_to, up_to)))):
        raise InvalidInput(_("No difference on this account is that small."), field="up_to")
    for item in small:
        _write_off(actor, item, _Kind.SMALL_DIFFERENCE, item.balance)


def recover(actor: Actor, credit: OpenItem, write_offs: Iterable[Allocation]) -> None:
    """Set what is left of a credit against debts that were given up. Their rest stays written off.

    The caller holds the account's lock.
    """
    for allocation in write_offs:
        if not credit.balance:
            return
        given_up = allocation.credit.payment
        assert given_up is not None
        undo(actor, given_up)
        debit = OpenItem.objects.get(pk=allocation.debit_id)
        share = min(-credit.balance, allocation.amount)
        allocating.allocate(actor, credit, debit, share)
        if rest := allocation.amount - share:
            _write_off(actor, debit, given_up.kind, rest)


def _remainders(account: Account) -> QuerySet[OpenItem]:
    return account.items.exclude(balance=0).exclude(balance=F("amount")).filter(disputed=0)


def _write_off(
    actor: Actor, item: OpenItem, kind: str, amount: Decimal, reason: str = ""
) -> Payment:
    given_up = book(actor, item.account, kind, amount, max(item.agreement.today, item.booked_on))
    credit, debit = (given_up.item, item) if amount > 0 else (item, given_up.item)
    allocating.allocate(actor, credit, debit, abs(amount))
    if reason:
        timeline.record(given_up, actor, Phrase("Reason: {reason}", reason=reason), private=True)
    return given_up
