"""Booking a bank's entries. The accounts are locked before the entry, as a reversal does."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from decimal import Decimal
from typing import IO

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.billing.bank import same_money
from trunkline.billing.bank.files import read_statements
from trunkline.billing.bank.layouts import chosen_roles
from trunkline.billing.bank.matching import Matcher
from trunkline.billing.bank.movements import BankStatement
from trunkline.billing.bank.repeats import EarlierEntries
from trunkline.billing.deposits import operations as deposits
from trunkline.billing.ledger.allocating import lock_accounts_of, open_debits
from trunkline.billing.models import (
    Account,
    BankEntry,
    BankLayout,
    Deposit,
    Document,
    OpenItem,
    Payment,
)
from trunkline.billing.payments.operations import earliest_payment_of, receive
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.money import require_payable, total
from trunkline.infrastructure.locking import lock
from trunkline.spreadsheets.conventions import Conventions
from trunkline.spreadsheets.tables import content_of

_Status = BankEntry.Status
ENTRIES_READ_AHEAD = 500


@dataclass(frozen=True)
class Imported:
    matched: int
    to_match: int
    known: int
    skipped: int


@transaction.atomic
def import_statement(
    *,
    actor: Actor,
    provider: Provider,
    file: IO[bytes],
    decimal_mark: str = "",
    date_order: str = "",
    columns: str = "",
    choose_columns: bool = False,
) -> Imported:
    """`columns` says what each column of a spreadsheet holds, and is remembered for its header.

    `choose_columns` without them refuses the file with its first rows, to choose by.
    """
    authorize(actor, Permission.BILL, provider)
    chosen = chosen_roles(columns) if columns else [] if choose_columns else None
    conventions = Conventions(decimal_mark, date_order)
    statements = read_statements(provider, content_of(file), conventions, chosen)
    lock(provider)
    lock_accounts_of(provider)
    matcher, counts = Matcher(provider), []
    for name, statement in statements:
        if chosen and statement.signature:
            BankLayout.objects.update_or_create(
                provider=provider, signature=statement.signature, defaults={"roles": chosen}
            )
        filename = "/".join(filter(None, [getattr(file, "name", ""), name]))
        counts.append(astuple(_book(actor, matcher, statement, filename[-255:])))
    return Imported(*map(sum, zip(*counts, strict=True)))


def _book(actor: Actor, matcher: Matcher, statement: BankStatement, filename: str) -> Imported:
    earlier = EarlierEntries(matcher.provider, statement.movements)
    entries = BankEntry.objects.bulk_create(
        BankEntry(**each._asdict(), provider=matcher.provider, left=each.amount, filename=filename)
        for each in sorted(earlier.new_among(statement.movements), key=lambda each: each.value_on)
    )
    paid_by_hand = same_money.customers_paid_by_hand(matcher.provider)
    # Those that quote a number go first, so that the others cannot take their invoices.
    incoming = [entry for entry in entries if entry.amount > 0]
    incoming.sort(key=lambda entry: not matcher.quotes_a_number(entry))
    for start in range(0, len(incoming), ENTRIES_READ_AHEAD):
        matcher.read_ahead(batch := incoming[start : start + ENTRIES_READ_AHEAD])
        for entry in batch:
            _match(actor, matcher, entry, earlier.lookalikes(entry), paid_by_hand)
    matched = sum(entry.status == _Status.MATCHED for entry in entries)
    known = len(statement.movements) - len(entries)
    return Imported(matched, len(entries) - matched, known, statement.skipped)


@transaction.atomic
def assign_entry(
    *,
    actor: Actor,
    entry: BankEntry,
    reference: str,
    amount: Decimal | None = None,
    is_another_payment: bool = False,
) -> None:
    """Book what is left, or that much of it, to the invoice, account or deposit so named.

    What staff have recorded of it by hand is linked instead, unless it `is_another_payment`.
    """
    authorize(actor, Permission.BILL, entry)
    target = _named(entry, reference.strip().upper())
    lock(target.account if isinstance(target, OpenItem | Payment) else target)
    _begin(entry)
    if not 0 < (amount := amount or entry.left) <= entry.left:
        left = formatting.money(max(entry.left, Decimal(0)), entry.currency)
        raise InvalidInput(_("At most %(left)s is left to book.") % {"left": left}, field="amount")
    require_payable(amount, entry.currency)
    entry.handled_by = author(actor)
    target.refresh_from_db()
    if isinstance(target, Payment):
        _link(entry, target, amount)
        return
    if not is_another_payment:
        for booking in same_money.recorded_by_hand(entry, [target], amount):
            entry.book_as(booking)
            amount -= booking.amount
        if not amount:
            return
        if doubt := same_money.doubt_about([target], amount):
            raise same_money.PerhapsBooked(doubt)
    if isinstance(target, Deposit):
        _pay_deposit(actor, entry, target, amount)
    elif isinstance(target, Account):
        _pay(actor, entry, target, list(open_debits(target)), amount)
    else:
        _pay(actor, entry, target.account, [target], amount, target.document)


@transaction.atomic
def set_entry_aside(*, actor: Actor, entry: BankEntry, remark: str) -> None:
    """It can still be assigned later."""
    authorize(actor, Permission.BILL, entry)
    _begin(entry)
    entry.status, entry.remark, entry.handled_by = _Status.SET_ASIDE, remark, author(actor)
    entry.save()


def _match(
    actor: Actor,
    matcher: Matcher,
    entry: BankEntry,
    lookalikes: Sequence[BankEntry],
    paid_by_hand: set[int],
) -> None:
    found = matcher.quoted(entry)
    # Perhaps a collective entry, of which another format gave the sum or the parts.
    if found.is_doubtful or any(each.amount != entry.amount for each in lookalikes):
        return
    quoted, items, deposit = found.targets, found.items, found.deposit
    if paid_by_hand & ({each.customer.pk for each in quoted} or matcher.senders.of(entry)):
        for booking in (
            same_money.recorded_by_hand(entry, quoted, entry.left)
            if quoted
            else same_money.recorded_for_payer(entry, matcher)
        ):
            entry.book_as(booking)
    if not entry.left or same_money.doubt_about(quoted, entry.left):
        return
    if deposit:
        # With invoices as well, staff must divide it.
        is_repeat = any(each.deposit_id == deposit.pk for each in lookalikes)
        if not (items or is_repeat) and deposits.RECORD_PAYMENT.is_open(deposit):
            _pay_deposit(actor, entry, deposit, entry.left)
        return
    meant_for = items[0].document if len(items) == 1 else None
    if not items and (likely := matcher.by_amount_and_sender(entry)):
        items = [likely]
    by_account: dict[Account, list[OpenItem]] = defaultdict(list)
    for item in items:
        by_account[item.account].append(item)
    # Perhaps the same transfer in another format's words, or one with a wrong date.
    is_repeat = bool(
        lookalikes and Payment.objects.filter(bank_entries__in=lookalikes, account__in=by_account)
    )
    if is_repeat or any(entry.value_on < earliest_payment_of(item) for item in items):
        return
    for number, (account, debits) in enumerate(by_account.items(), 1):
        owed = entry.left if number == len(by_account) else total(each.balance for each in debits)
        if share := min(entry.left, owed):
            _pay(actor, entry, account, debits, share, meant_for)


def _link(entry: BankEntry, payment: Payment, most: Decimal) -> None:
    if (
        payment.kind != Payment.Kind.RECEIVED
        or payment.is_reversed
        or payment.bank_entries.exists()
    ):
        message = _("Only a payment that was recorded by hand, and stands, can be linked, once.")
        raise InvalidInput(message, field="reference")
    if payment.amount > most:
        message = _("That payment is larger. Reverse it, then book each transfer.")
        raise InvalidInput(message, field="reference")
    entry.book_as(payment)


def _named(entry: BankEntry, reference: str) -> OpenItem | Account | Deposit | Payment:
    theirs = {"reference": reference, "agreement__provider": entry.provider}
    target = (
        OpenItem.objects.filter(**theirs, amount__gt=0).first()
        or Account.objects.filter(**theirs).first()
        or Deposit.objects.filter(**theirs).first()
        or Payment.objects.filter(**theirs).first()
    )
    if target is None:
        message = _("This provider has no invoice, account or deposit with this number.")
        raise InvalidInput(message, field="reference")
    if target.currency != entry.currency:
        facts = {"theirs": target.currency, "ours": entry.currency}
        message = _("That is kept in %(theirs)s, and this money is in %(ours)s.") % facts
        raise InvalidInput(message, field="reference")
    return target


def _begin(entry: BankEntry) -> None:
    lock(entry)
    if entry.status == _Status.MATCHED:
        raise WrongState(_("All of this entry is booked."))


def _pay(
    actor: Actor,
    entry: BankEntry,
    account: Account,
    debits: list[OpenItem],
    amount: Decimal,
    meant_for: Document | None = None,
) -> None:
    day = min(entry.value_on, account.agreement.today)
    if not any(debit.balance for debit in debits):
        meant_for = None  # It stays as credit, for any invoice.
    entry.book_as(receive(actor, account, amount, day, debits, meant_for=meant_for))


def _pay_deposit(actor: Actor, entry: BankEntry, deposit: Deposit, amount: Decimal) -> None:
    day = min(max(entry.value_on, deposit.asked_on), deposit.agreement.today)
    entry.book_as(
        deposits.record_payment(
            actor=actor, deposit=deposit, amount=amount, moved_on=day, is_another_payment=True
        )
    )
