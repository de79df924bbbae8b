from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.accounts.roles import Permission
from trunkline.activity.transitions import Transition
from trunkline.billing.bank import same_money
from trunkline.billing.ledger import allocating
from trunkline.billing.models import Account, Document, OpenItem, Payment
from trunkline.billing.payments.booking import book, undo
from trunkline.billing.write_offs.operations import recover
from trunkline.billing.write_offs.queries import standing_write_offs, written_off
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.money import require_payable, total
from trunkline.core.plausible_days import days_past
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock

_Kind = Payment.Kind


def credit_of(account: Account) -> Decimal:
    return -total(allocating.open_credits(account).values_list("balance", flat=True))


def _can_set_off(account: Account) -> bool:
    debits = allocating.open_debits(account)
    return credit_of(account) > 0 and any(debit.undisputed for debit in debits)


RECORD = Transition(Permission.BILL, None)
PAY = Transition(
    Permission.BILL,
    None,
    when=lambda document: document.item.balance > 0 or written_off(document.item) > 0,
    unless=_("Nothing is left to pay."),
)
REFUND = Transition(
    Permission.BILL,
    None,
    when=lambda account: credit_of(account) > 0,
    unless=_("This account has no credit."),
)
SET_OFF = Transition(
    Permission.BILL, None, when=_can_set_off, unless=_("There is nothing to set off.")
)
REVERSE = Transition(
    Permission.BILL,
    None,
    when=lambda payment: (
        payment.kind not in (_Kind.FROM_DEPOSIT, _Kind.REVERSAL) and not payment.is_reversed
    ),
    unless=_("This cannot be reversed."),
)


@transaction.atomic
def record_payment(
    *,
    actor: Actor,
    account: Account,
    amount: Decimal,
    value_on: date,
    remark: str = "",
    is_another_payment: bool = False,
) -> Payment:
    """`is_another_payment` says that it is not one like it which a bank statement has booked."""
    RECORD.begin(actor, account)
    _require_plausible(account, amount, value_on)
    if not is_another_payment:
        same_money.require_not_from_bank(account, amount, value_on)
    debits = allocating.open_debits(account)
    payment = receive(actor, account, amount, value_on, debits, remark=remark)
    if not is_another_payment:
        same_money.link_waiting_entries(payment)
    return payment


@transaction.atomic
def pay_invoice(
    *,
    actor: Actor,
    document: Document,
    amount: Decimal,
    value_on: date,
    remark: str = "",
    is_another_payment: bool = False,
) -> Payment:
    """What is paid too much stays as credit."""
    lock(account := document.account)
    PAY.begin(actor, document)
    _require_plausible(account, amount, value_on, since=earliest_payment_of(document.item))
    if not is_another_payment:
        same_money.require_not_from_bank(document.item, amount, value_on)
    payment = receive(
        actor, account, amount, value_on, [document.item], remark=remark, meant_for=document
    )
    if not is_another_payment:
        same_money.link_waiting_entries(payment)
    return payment


def earliest_payment_of(item: OpenItem) -> date:
    """Banks value some transfers back. Money that came still earlier is paid on account."""
    return item.booked_on - same_money.LEEWAY


@transaction.atomic
def record_refund(
    *, actor: Actor, account: Account, amount: Decimal, value_on: date, remark: str = ""
) -> Payment:
    REFUND.begin(actor, account)
    _require_plausible(account, amount, value_on)
    if amount > (credit := credit_of(account)):
        most = formatting.money(credit, account.currency)
        raise InvalidInput(
            _("At most %(most)s is to be refunded.") % {"most": most}, field="amount"
        )
    refund = book(actor, account, _Kind.REFUND, -amount, value_on, remark)
    allocating.set_off_credits(actor, account, [refund.item])
    return refund


@transaction.atomic
def set_off_now(*, actor: Actor, account: Account) -> None:
    SET_OFF.begin(actor, account)
    allocating.set_off_credits(actor, account, allocating.open_debits(account))


@transaction.atomic
def reverse_payment(*, actor: Actor, payment: Payment, reason: str) -> Payment:
    """What it settled is open again, and so is the bank's entry from which it came."""
    lock(payment.account)
    REVERSE.begin(actor, payment)
    was_money = payment.kind in (_Kind.RECEIVED, _Kind.REFUND)
    return undo(actor, payment, reason, payment.customer_addresses() if was_money else ())


def receive(
    actor: Actor,
    account: Account,
    amount: Decimal,
    value_on: date,
    debits: Iterable[OpenItem],
    *,
    kind: str = _Kind.RECEIVED,
    remark: str = "",
    meant_for: Document | None = None,
) -> Payment:
    """What is left over pays debts that were written off. The caller holds the account's lock."""
    debits = list(debits)
    payment = book(actor, account, kind, amount, value_on, remark, meant_for=meant_for)
    allocating.set_against(actor, payment.item, debits)
    if payment.item.balance:
        given_up = standing_write_offs().filter(debit__account=account)
        recover(actor, payment.item, sorted(given_up, key=lambda each: each.debit not in debits))
    return payment


def _require_plausible(
    account: Account, amount: Decimal, value_on: date, since: date = date.min
) -> None:
    if amount <= 0:
        raise InvalidInput(_("The amount must be above zero."), field="amount")
    require_payable(amount, account.currency)
    agreement = account.agreement
    days = days_past(agreement.today, max(since, agreement.starts_on))
    require_within(value_on, days, "value_on")
