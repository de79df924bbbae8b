"""Booking a bank's entries. The accounts are locked before the entry, as a reversal does."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import IO

from django.db import transaction
from django.utils.translation import gettext as _
from stdnum import iban

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Agreement, Provider
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.roles import Permission
from trunkline.billing.bank import matching, same_money
from trunkline.billing.bank.camt import is_xml, read_camt
from trunkline.billing.bank.movements import BankStatement
from trunkline.billing.bank.repeats import EarlierEntries
from trunkline.billing.bank.same_money import LEEWAY
from trunkline.billing.bank.sheets import read_sheet
from trunkline.billing.deposits import operations as deposits
from trunkline.billing.einvoices.formats import language_of
from trunkline.billing.ledger.allocating import open_debits
from trunkline.billing.models import Account, BankEntry, Deposit, Document, OpenItem, Payment
from trunkline.billing.payments.operations import earliest_payment_of, receive
from trunkline.core import clock, formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.money import require_payable, total
from trunkline.core.periods import Span
from trunkline.core.plausible_days import days_past
from trunkline.infrastructure.locking import lock
from trunkline.spreadsheets.conventions import Conventions
from trunkline.spreadsheets.tables import content_of

_Status = BankEntry.Status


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
) -> Imported:
    authorize(actor, Permission.BILL, provider)
    statement = _read(provider, content_of(file), Conventions(decimal_mark, date_order))
    lock(provider)
    accounts = Account.objects.filter(agreement__provider=provider).order_by("pk")
    list(accounts.select_for_update(no_key=True, of=["self"]).values_list("pk"))
    earlier, filename = EarlierEntries(provider, statement.movements), getattr(file, "name", "")
    entries = [
        BankEntry.objects.create(
            **movement._asdict(), provider=provider, left=movement.amount, filename=filename[-255:]
        )
        for movement in sorted(earlier.new_among(statement.movements), key=lambda each: each[0])
    ]
    # Those that quote a number go first, so that the others cannot take their invoices.
    for entry in sorted(entries, key=lambda entry: not matching.items_quoted(entry)):
        if entry.amount > 0:
            _match(actor, entry, earlier.lookalikes(entry))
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


def _read(provider: Provider, content: bytes, conventions: Conventions) -> BankStatement:
    today = clock.today(provider.zone)
    # A bank may value a transfer on one of the next working days.
    days = Span(days_past(today).first, today + LEEWAY)
    if not is_xml(content):
        offers = Agreement.objects.filter(provider=provider).values_list("offer_key", flat=True)
        currencies = {OFFERS[key].currency for key in offers.order_by().distinct()}
        usual = currencies.pop() if len(currencies) == 1 else ""
        language = language_of(provider)
        return read_sheet(
            content, language=language, currency=usual, conventions=conventions, days=days
        )
    statement = read_camt(content, days)
    foreign = set(map(iban.compact, statement.ibans)) - {iban.compact(provider.iban)}
    if foreign & set(map(iban.compact, Provider.objects.values_list("iban", flat=True))):
        raise InvalidInput(_("This is the statement of another provider's account."), field="file")
    return statement


def _match(actor: Actor, entry: BankEntry, lookalikes: Sequence[BankEntry]) -> None:
    quoted = same_money.targets_quoted(entry)
    items = [each for each in quoted if isinstance(each, OpenItem)]
    deposit = next((each for each in quoted if isinstance(each, Deposit)), None)
    for booking in (
        same_money.recorded_by_hand(entry, quoted, entry.left)
        if quoted
        else same_money.recorded_for_payer(entry)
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
    if not items and (likely := matching.item_by_amount_and_name(entry)):
        items = [likely]
    by_account: dict[Account, list[OpenItem]] = defaultdict(list)
    for item in items:
        by_account[item.account].append(item)
    # Perhaps the same transfer in another format's words, or one with a wrong date.
    if Payment.objects.filter(bank_entries__in=lookalikes, account__in=by_account) or any(
        entry.value_on < earliest_payment_of(item) for item in items
    ):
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
