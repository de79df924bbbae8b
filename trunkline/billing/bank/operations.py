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
from trunkline.billing.bank import matching
from trunkline.billing.bank.camt import is_xml, read_camt
from trunkline.billing.bank.movements import BankStatement
from trunkline.billing.bank.repeats import EarlierEntries
from trunkline.billing.bank.sheets import read_sheet
from trunkline.billing.deposits import operations as deposits
from trunkline.billing.einvoices.formats import language_of
from trunkline.billing.ledger.allocating import open_debits
from trunkline.billing.models import Account, BankEntry, Deposit, OpenItem, Payment
from trunkline.billing.payments.operations import receive
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.money import total
from trunkline.core.periods import DAY
from trunkline.infrastructure.locking import lock
from trunkline.spreadsheets.conventions import Conventions
from trunkline.spreadsheets.tables import content_of

# How far the date of a payment that was recorded by hand may be from the bank's.
LEEWAY = 7 * DAY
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
    authorize(actor, Permission.PROCESS, provider)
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
    *, actor: Actor, entry: BankEntry, reference: str, amount: Decimal | None = None
) -> None:
    """Book what is left, or that much of it, to the invoice, account or deposit so named."""
    authorize(actor, Permission.PROCESS, entry)
    target = _named(entry, reference.strip().upper())
    lock(target.account if isinstance(target, OpenItem) else target)
    _begin(entry)
    if not 0 < (amount := amount or entry.left) <= entry.left:
        left = formatting.money(max(entry.left, Decimal(0)), entry.currency)
        raise InvalidInput(_("At most %(left)s is left to book.") % {"left": left}, field="amount")
    entry.handled_by = author(actor)
    if isinstance(target, Deposit):
        _pay_deposit(actor, entry, target, amount)
    elif isinstance(target, Account):
        _pay(actor, entry, target, list(open_debits(target)), amount)
    else:
        target.refresh_from_db()
        _pay(actor, entry, target.account, [target], amount)


@transaction.atomic
def set_entry_aside(*, actor: Actor, entry: BankEntry, remark: str) -> None:
    """It can still be assigned later."""
    authorize(actor, Permission.PROCESS, entry)
    _begin(entry)
    entry.status, entry.remark, entry.handled_by = _Status.SET_ASIDE, remark, author(actor)
    entry.save()


def _read(provider: Provider, content: bytes, conventions: Conventions) -> BankStatement:
    if not is_xml(content):
        offers = Agreement.objects.filter(provider=provider).values_list("offer_key", flat=True)
        currencies = {OFFERS[key].currency for key in offers.order_by().distinct()}
        usual = currencies.pop() if len(currencies) == 1 else ""
        language = language_of(provider)
        return read_sheet(content, language=language, currency=usual, conventions=conventions)
    statement = read_camt(content)
    foreign = set(map(iban.compact, statement.ibans)) - {iban.compact(provider.iban)}
    if foreign & set(map(iban.compact, Provider.objects.values_list("iban", flat=True))):
        raise InvalidInput(_("This is the statement of another provider's account."), field="file")
    return statement


def _match(actor: Actor, entry: BankEntry, lookalikes: Sequence[BankEntry]) -> None:
    items, deposit = matching.items_quoted(entry), matching.deposit_quoted(entry)
    if deposit and not items:
        if not any(each.deposit_id == deposit.pk for each in lookalikes):
            _pay_deposit(actor, entry, deposit, entry.left)
        return
    if not items and (likely := matching.item_by_amount_and_name(entry)):
        items = [likely]
    by_account: dict[Account, list[OpenItem]] = defaultdict(list)
    for item in items:
        by_account[item.account].append(item)
    # Perhaps the same transfer in another format's words, or one that staff must divide.
    if deposit or Payment.objects.filter(bank_entries__in=lookalikes, account__in=by_account):
        return
    if recorded := _recorded_by_hand(entry, list(by_account)):
        entry.payments.add(recorded)
        _use(entry, entry.left)
        return
    for number, (account, debits) in enumerate(by_account.items(), 1):
        owed = entry.left if number == len(by_account) else total(each.balance for each in debits)
        if share := min(entry.left, owed):
            _pay(actor, entry, account, debits, share)


def _recorded_by_hand(entry: BankEntry, accounts: list[Account]) -> Payment | None:
    return Payment.objects.filter(
        account__in=accounts,
        kind=Payment.Kind.RECEIVED,
        amount=entry.amount,
        value_on__range=(entry.value_on - LEEWAY, entry.value_on + LEEWAY),
        bank_entries=None,
        reversal=None,
    ).last()


def _named(entry: BankEntry, reference: str) -> OpenItem | Account | Deposit:
    theirs = {"reference": reference, "agreement__provider": entry.provider}
    target = (
        OpenItem.objects.filter(**theirs, amount__gt=0).first()
        or Account.objects.filter(**theirs).first()
        or Deposit.objects.filter(**theirs).first()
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
    actor: Actor, entry: BankEntry, account: Account, debits: list[OpenItem], amount: Decimal
) -> None:
    entry.payments.add(receive(actor, account, amount, entry.value_on, debits))
    _use(entry, amount)


def _pay_deposit(actor: Actor, entry: BankEntry, deposit: Deposit, amount: Decimal) -> None:
    day = min(max(entry.value_on, deposit.asked_on), deposit.agreement.today)
    deposits.record_payment(actor=actor, deposit=deposit, amount=amount, moved_on=day)
    entry.deposit = deposit
    _use(entry, amount)


def _use(entry: BankEntry, amount: Decimal) -> None:
    entry.left -= amount
    entry.status = _Status.UNMATCHED if entry.left else _Status.MATCHED
    entry.save()
