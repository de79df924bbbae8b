"""Each row becomes an open item, without a document, a mail or an entry in the journal."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor, author
from trunkline.accounts.models import Agreement
from trunkline.activity.models import Entry
from trunkline.billing.deposits import operations as deposits
from trunkline.billing.deposits.models import DepositMovement
from trunkline.billing.deposits.terms import DEPOSIT_TERMS
from trunkline.billing.ledger.allocating import lock_accounts_of
from trunkline.billing.models import Account, Deposit, OpenItem, Payment
from trunkline.billing.moving_in.columns import COLUMNS, CREDIT, DEPOSIT, INVOICE
from trunkline.billing.payments.booking import undo
from trunkline.billing.queries import live_deposits
from trunkline.core.errors import InvalidInput
from trunkline.core.money import ZERO, require_payable, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Money, Phrase
from trunkline.core.plausible_days import days_ahead, days_past
from trunkline.core.schemas import require_within
from trunkline.imports.importers import IMPORTS, Importer, Upload
from trunkline.imports.reports import ImportReport
from trunkline.infrastructure.numbering import next_references
from trunkline.spreadsheets.columns import FileTable, Record
from trunkline.spreadsheets.numbers import currency_in

LONGEST_NUMBER, MOST_REMINDERS = 60, 99


@dataclass(frozen=True)
class _Opening:
    """One row. `amount` is negative for credit."""

    row: Record
    agreement: Agreement
    kind: str
    amount: Decimal
    due_on: date | None

    @property
    def label(self) -> Phrase:
        return Phrase(
            "{contract}: {what}, {amount}",
            contract=self.agreement.reference,
            what=self.row["number"] or _("Deposit"),
            amount=Money(self.amount, self.agreement.offer.currency),
        )

    @property
    def key(self) -> tuple[int, bool, str]:
        return (
            self.agreement.pk,
            self.amount > 0,
            "" if self.kind == DEPOSIT else self.row["number"].casefold(),
        )


class OpenBalances(Importer):
    key = "balances"
    title = _("Open balances")
    intro = _(
        "What your former system leaves open, so that the first statement is right. Nothing is"
        " issued or sent. Import their customers first."
    )
    columns = COLUMNS

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        theirs = Agreement.objects.filter(provider=upload.provider).select_related("customer")
        agreements = {each.reference.casefold(): each for each in theirs}
        openings = table.each(lambda row: _read(row, agreements))
        keys = {each.row: each.key for each in openings}
        table.require_unique("number", keys.get)
        if upload.provider and not upload.is_preview:
            lock_accounts_of(upload.provider)
        report, here = ImportReport(url=reverse("balance-list")), _moved_in_before(upload)
        wanted, wrong = list[_Opening](), list[OpenItem]()
        for opening in upload.stepping(openings):
            with table.checking(opening.row):
                earlier = here.get(opening.key)
                is_same = (
                    _is_held(opening) if opening.kind == DEPOSIT else _is_booked(opening, earlier)
                )
                if is_same:
                    report.unchanged += 1
                    continue
                (report.add if is_same is None else report.change)(opening.row, opening.label)
                wanted.append(opening)
                wrong += [earlier] if earlier else []
        table.check()
        report.totals += _totals(openings)
        if not upload.is_preview:
            _save(upload.actor, wanted, wrong)
        return report


def _read(row: Record, agreements: dict[str, Agreement]) -> _Opening:
    if not (agreement := agreements.get(row["contract"].casefold())):
        raise InvalidInput(_("The provider has no such agreement."), field="contract")
    amount, day = row["open_amount"], row["issued_on"]
    kind = row["kind"] or (CREDIT if amount < 0 else INVOICE)
    if not amount or (amount < 0 and kind != CREDIT):
        raise InvalidInput(_("Give an amount above zero."), field="open_amount")
    currency = agreement.offer.currency
    if currency_in(row.cells["open_amount"], currency) not in (None, currency):
        message = _("This contract is billed in %(currency)s.") % {"currency": currency}
        raise InvalidInput(message, field="open_amount")
    require_payable(abs(amount), currency, "open_amount")
    require_within(day, days_past(agreement.today), "issued_on")
    if kind != DEPOSIT and not 0 < len(row["number"] or "") <= LONGEST_NUMBER:
        too_long = _("Give at most %(count)s characters.") % {"count": LONGEST_NUMBER}
        raise InvalidInput(
            too_long if row["number"] else _("This field is required."), field="number"
        )
    if not 0 <= (row["reminders_sent"] or 0) <= MOST_REMINDERS:
        raise InvalidInput(
            _("Give a number from 0 to %(most)s.") % {"most": MOST_REMINDERS},
            field="reminders_sent",
        )
    if kind != INVOICE:
        return _Opening(row, agreement, kind, -abs(amount) if kind == CREDIT else amount, None)
    due_on = row["due_on"] or day + agreement.days_to_pay * DAY
    require_within(due_on, Span(day, days_ahead(agreement.today).last), "due_on")
    return _Opening(row, agreement, kind, amount, due_on)


def _moved_in_before(upload: Upload) -> dict[tuple[int, bool, str], OpenItem]:
    items = OpenItem.objects.filter(agreement__provider=upload.provider, payment__reversal=None)
    return {
        (item.agreement_id, item.amount > 0, item.former_number.casefold()): item
        for item in items.exclude(former_number="")
    }


def _is_booked(opening: _Opening, earlier: OpenItem | None) -> bool | None:
    """None if it is new, and False if it corrects the earlier one."""
    if earlier is None:
        return None
    terms = opening.amount, opening.row["issued_on"], opening.due_on
    if (earlier.amount, earlier.booked_on, earlier.due_on) == terms:
        return True
    if earlier.balance != earlier.amount:
        message = _("This was moved in as %(number)s, and is settled in part. Reverse that first.")
        raise InvalidInput(message % {"number": earlier.reference}, field="number")
    return False


def _is_held(opening: _Opening) -> bool | None:
    """The same, for a deposit."""
    if DEPOSIT_TERMS.get(opening.agreement.offer_key) is None:
        raise InvalidInput(_("This offer provides for no deposit."), field="kind")
    movements = list(DepositMovement.objects.filter(deposit__agreement=opening.agreement))
    if total(each.amount for each in movements if each.is_moved_in) == opening.amount:
        return True
    if (deposit := live_deposits(opening.agreement).first()) is None:
        return None
    if deposit.status != Deposit.Status.HELD or not all(each.is_moved_in for each in movements):
        message = _("%(deposit)s secures this agreement already.") % {"deposit": deposit}
        raise InvalidInput(message, field="contract")
    return False


def _totals(openings: list[_Opening]) -> Iterator[Phrase]:
    """Of the whole file, to compare with the former system's books."""
    sums: dict[str, dict[str, Decimal]] = defaultdict(lambda: defaultdict(lambda: ZERO))
    for each in openings:
        sums[each.agreement.offer.currency][each.kind] += abs(each.amount)
    for currency, by_kind in sorted(sums.items()):
        yield Phrase(
            "Unpaid: {unpaid}. Credit: {credit}. Deposits: {deposits}.",
            unpaid=Money(by_kind[INVOICE], currency),
            credit=Money(by_kind[CREDIT], currency),
            deposits=Money(by_kind[DEPOSIT], currency),
        )


def _save(actor: Actor, openings: list[_Opening], wrong: list[OpenItem]) -> None:
    for item in wrong:
        assert item.payment is not None
        undo(actor, item.payment)
    for each in openings:
        if each.kind == DEPOSIT:
            deposits.move_in(actor, each.agreement, each.amount, each.row["issued_on"])
    if booked := [each for each in openings if each.kind != DEPOSIT]:
        _book_all(actor, booked)


def _book_all(actor: Actor, openings: list[_Opening]) -> None:
    accounts = {each: Account.of(each) for each in {opening.agreement for opening in openings}}
    references = next_references("OPN", openings[0].agreement.today.year, len(openings))
    payments = Payment.objects.bulk_create(
        Payment(
            agreement=each.agreement,
            account=accounts[each.agreement],
            reference=reference,
            kind=Payment.Kind.FORMER_INVOICE if each.amount > 0 else Payment.Kind.FORMER_CREDIT,
            amount=-each.amount,
            value_on=each.row["issued_on"],
        )
        for each, reference in zip(openings, references, strict=True)
    )
    pairs = list(zip(openings, payments, strict=True))
    OpenItem.objects.bulk_create(
        OpenItem(
            agreement=each.agreement,
            account=payment.account,
            reference=payment.reference,
            payment=payment,
            former_number=each.row["number"],
            booked_on=payment.value_on,
            due_on=each.due_on,
            amount=each.amount,
            balance=each.amount,
            reminders_sent=int(each.row["reminders_sent"] or 0),
        )
        for each, payment in pairs
    )
    Entry.objects.bulk_create(
        Entry(
            **payment.filing,
            author=author(actor),
            sentence=Phrase(
                "{amount} is moved in from the former system.",
                amount=Money(abs(each.amount), payment.currency),
            ),
        )
        for each, payment in pairs
    )


IMPORTS.register(OpenBalances.key, OpenBalances())
