"""Charges, discounts, credits, disputes, payments, bank statements and deposits.

The moves of the theme BOOKS answer an invoice, so they depend on when billing ran.
"""

from datetime import date, timedelta
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.contracts.carrier import FIBRE, INTERCONNECT
from tests.contracts.dice import NotNow
from tests.contracts.moves.kinds import BOOKS, action, move
from tests.support.importing import Sent
from tests.support.moving_in import sheet
from trunkline.accounts.models import Provider
from trunkline.billing.accounting.operations import close_month
from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.bank.operations import assign_entry, import_statement
from trunkline.billing.deposits.operations import ask_for_deposit
from trunkline.billing.ledger.journal import journal_rows
from trunkline.billing.models import BankEntry, Deposit, Document, Fee, InterestRate
from trunkline.core.errors import Refusal
from trunkline.core.periods import Span
from trunkline.orders.models import Service

BY_HAND, BY_BANK = "by hand", "by the bank"


def an_adjustment(contract, dice):
    fee = dice.pick(contract.all(Fee) or [None])
    first_day = {"first_day": dice.day(contract.today, -70, 20)}
    if fee and dice.chance(65):
        terms = dice.some(
            30, item_reference=fee.item_reference, last_day=dice.day(contract.today, 20, 100)
        )
        return {"kind": "percentage", "percent": dice.randint(1, 30), **first_day, **terms}
    untaxed = dice.some(25, vat=dice.pick(["exempt", "outside"]), vat_reason="Article 10")
    return {"kind": "charge", "amount": dice.amount(900), **first_day, **untaxed}


def a_recurring_charge(contract, dice):
    service = dice.pick([None, *(each for each in contract.all(Service) if not each.parent_id)])
    first_day = dice.day(contract.today, -70, 20)
    terms = {"first_day": first_day, **dice.some(30, last_day=dice.day(contract.today, 20, 400))}
    if service:
        terms |= {"item_reference": service.reference}
        terms["first_day"] = max(first_day, str(service.started_on))
    return {
        "kind": dice.pick(["monthly", "monthly", "yearly"]),
        "amount": dice.amount(900),
        **terms,
    }


@move("adjust", an_adjustment, weight=1.5)
def adjust(contract, kind, **terms):
    kinds = {
        "first_day": date.fromisoformat,
        "last_day": date.fromisoformat,
    }
    kinds |= dict.fromkeys(("item_reference", "vat", "vat_reason"), str)
    add_adjustment(
        actor=contract.staff,
        agreement=contract.agreement,
        kind=kind,
        description="Agreed",
        reason="Agreed",
        **{name: kinds.get(name, Decimal)(value) for name, value in terms.items()},
    )


move("adjust-recurring", a_recurring_charge, weight=1.5)(adjust)


def corrected(contract, dice, charge):
    first_day = dice.some(50, first_day=dice.day(charge.first_day, -10, 40))
    return {"amount": dice.amount(900), "first_day": str(charge.first_day)} | first_day


def last_day(contract, dice, discount):
    return {"last_day": dice.day(discount.first_day, 0, 100)}


action("adjustment.correct", corrected, weight=1.5)
action("adjustment.end", last_day, weight=0.7)
action("adjustment.withdraw", weight=0.7)


def a_part(contract, dice, subject):
    return dice.some(35, amount=dice.amount(40))


def part_of_dispute(contract, dice, dispute):
    return {"amount": dice.amount(dispute.amount) if dice.chance(40) else str(dispute.amount)}


action("document.credit-lines", a_part, weight=4, theme=BOOKS)
action("document.credit-in-full", weight=2, theme=BOOKS)
action("document.dispute", a_part, weight=3, theme=BOOKS)
action("dispute.accept", part_of_dispute, weight=8, theme=BOOKS)
action("dispute.reject", weight=2, theme=BOOKS)
action("dispute.withdraw", weight=2, theme=BOOKS)


def a_transfer(contract, dice, way, invoice=None):
    """A new one, or one that was so far recorded only in the other way.

    Equal payments that name different invoices are two, so this one then names the same.
    """
    transfers = contract.notes.transfers
    half_known = [
        each
        for each, ways in transfers.items()
        if way not in ways and (not invoice or set(ways.values()) <= {"", invoice.reference})
    ]
    if half_known and dice.chance(60):
        day, amount = dice.pick(half_known)
        return {"value_on": day, "amount": amount}
    in_full = invoice and invoice.item.balance > 0 and dice.chance(50)
    amount = str(invoice.item.balance) if in_full else dice.amount(2000)
    # Two transfers of one amount cannot be told apart.
    if any(amount == known for _day, known in transfers):
        raise NotNow
    return {"value_on": dice.day(contract.today, -3, 0), "amount": amount}


def note_transfer(contract, way, value_on, amount, invoice):
    contract.notes.transfers.setdefault((value_on, amount), {})[way] = invoice


def by_hand(contract, dice, subject):
    invoice = subject if isinstance(subject, Document) else None
    return a_transfer(contract, dice, BY_HAND, invoice) | {"is_another_payment": None}


def paying(contract, subject, answers):
    yield
    invoice = subject.reference if isinstance(subject, Document) else ""
    note_transfer(contract, BY_HAND, answers["value_on"], answers["amount"], invoice)


def is_the_customers(subject):
    """Not an employee's, so that every transfer has one payer."""
    return subject.customer.name == "Buyer"


action(
    "document.record-payment",
    by_hand,
    when=is_the_customers,
    watch=paying,
    weight=4,
    theme=BOOKS,
)
action(
    "account.record-payment",
    by_hand,
    when=is_the_customers,
    watch=paying,
    theme=BOOKS,
)
action("account.record-refund", lambda _, dice, __: {"amount": dice.amount(20)}, theme=BOOKS)
action("account.set-off", weight=3, theme=BOOKS)
action("account.remind", weight=0.5, theme=BOOKS)
action("payment.reverse", theme=BOOKS)
action("document.write-off", weight=2, theme=BOOKS)
action("payment.write-off", lambda *_: {"kind": "difference"}, theme=BOOKS)
action("account.write-off-differences", lambda *_: {"up_to": "5000"}, theme=BOOKS)
action("account.charge-interest", weight=5, theme=BOOKS)
action("account.waive-interest", weight=2, theme=BOOKS)
action("document.withdraw-interest", weight=3, theme=BOOKS)


def a_rate(contract, dice):
    return {"day": dice.day(contract.today, -60, 30), "rate": dice.randint(1, 15)}


@move("set-interest-rate", a_rate, weight=2, theme=BOOKS)
def set_interest_rate(contract, day, rate):
    provider = contract.world.provider
    Provider.objects.update(charges_interest_from="2020-01-01")
    for first_day in ("2020-01-01", day):
        terms = {"rate": rate, "recovery_fee": 40}
        InterestRate.objects.get_or_create(
            country=provider.country, valid_from=first_day, defaults=terms
        )


@move("close-month", lambda contract, dice: {"defers": dice.chance(50)}, theme=BOOKS)
def close_last_month(contract, defers):
    Provider.objects.update(defers_revenue_from="2020-01-01" if defers else None)
    provider, month = (
        Provider.objects.get(pk=contract.world.provider.pk),
        contract.today.replace(day=1) - timedelta(1),
    )
    close_month(actor=contract.staff, provider=provider, month=month)
    contract.notes.closed_journals[month] = list(journal_rows(provider, Span(date.min, month)))


def a_former_balance(contract, dice):
    amount = dice.pick(["", "-"]) + dice.amount(900)
    return {
        "number": f"OLD/{dice.randint(1, 3)}",
        "issued_on": dice.day(contract.today, -200, -1),
        "open_amount": amount,
    }


@move("move-balance-in", a_former_balance, theme=BOOKS)
def move_balance_in(contract, **cells):
    sent = Sent(
        contract.world, "balances", sheet({"contract": contract.agreement.reference, **cells})
    )
    if sent.status != "ready":
        raise Refusal(str(sent.problems))
    assert sent.step("confirm").status == "done", sent.shown


def an_invoice(contract, dice):
    return dice.pick(
        each for each in contract.all(Document) if each.is_invoice and is_the_customers(each)
    )


def a_statement(contract, dice):
    invoice = an_invoice(contract, dice)
    transfer = a_transfer(contract, dice, BY_BANK, invoice)
    if dice.chance(5):
        transfer["value_on"] = str(contract.today + timedelta(46 * 365))
    return transfer | {"text": invoice.reference if dice.chance(60) else "acconto"}


@move("import-statement", a_statement, weight=4, theme=BOOKS)
def statement(contract, value_on, amount, text):
    row = f"{value_on},{amount},{contract.agreement.offer.currency},BUYER SRL,{text}"
    file = SimpleUploadedFile("bank.csv", f"date,amount,currency,payer,text\n{row}".encode())
    import_statement(actor=contract.staff, provider=contract.world.provider, file=file)
    note_transfer(contract, BY_BANK, value_on, amount, "" if text == "acconto" else text)


def an_unmatched_entry(contract, dice):
    entry = dice.pick(each for each in contract.all(BankEntry) if each.status == "unmatched")
    ways = contract.notes.transfers[str(entry.value_on), str(entry.amount)]
    invoice = max(ways.values()) or an_invoice(contract, dice).reference
    return {"amount": str(entry.amount), "to": invoice}


@move("assign-entry", an_unmatched_entry, weight=10, theme=BOOKS)
def assign(contract, amount, to):
    if not (entry := BankEntry.objects.filter(amount=Decimal(amount)).first()):
        raise Refusal("There is no such entry.")
    assign_entry(actor=contract.staff, entry=entry, reference=to)
    note_transfer(contract, BY_BANK, str(entry.value_on), amount, to)


def a_deposit(contract, dice):
    if contract.all(Deposit):
        raise NotNow
    return {"amount": dice.amount(5000)}


WITH_DEPOSITS = {"theme": BOOKS, "offers": (FIBRE, INTERCONNECT)}


@move("ask-for-deposit", a_deposit, weight=2, **WITH_DEPOSITS)
def deposit(contract, amount):
    ask_for_deposit(actor=contract.staff, agreement=contract.agreement, amount=Decimal(amount))


def as_proposed(contract, dice, deposit):
    return {"amount": None, "moved_on": None}


action("deposit.record-payment", as_proposed, weight=8, **WITH_DEPOSITS)
action("deposit.record-refund", as_proposed, weight=4, **WITH_DEPOSITS)
