from datetime import date

import pytest
from django.core import mail

from tests.support.importing import Sent, imported
from tests.support.moving_in import sheet
from trunkline.accounts.models import Provider
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.ledger.journal import journal_rows
from trunkline.billing.ledger.statements import statement_of
from trunkline.billing.models import Account, Deposit, Document, InterestRate, OpenItem, Payment
from trunkline.billing.verifying.operations import faults
from trunkline.core.periods import Span

pytestmark = pytest.mark.both_databases


def rows(world, *each):
    usual = {
        "contract": world.agreement.reference,
        "kind": "",
        "number": "2025/17",
        "issued_on": "2026-01-10",
    }
    return sheet(*(usual | {"open_amount": "500.00"} | row for row in each))


def balances():
    return {str(item): str(item.balance) for item in OpenItem.objects.exclude(balance=0)}


def test_the_first_statement_is_right_and_nothing_is_issued_sent_or_journalled(world, books):
    books.move_to("FR")
    file = rows(
        world,
        {},
        {"number": "AV 3", "open_amount": "-20.00"},
        {"kind": "Dépôt de garantie", "number": "", "open_amount": "900.00"},
    )
    assert imported(world, "balances", file).counts == (3, 0, 0)
    world.work(mail=True)
    assert (Document.objects.count(), mail.outbox) == (0, [])
    assert (Deposit.objects.get().status, Deposit.objects.get().held) == ("held", 900)
    assert len(list(journal_rows(world.provider, Span(date(2020, 1, 1), date(2026, 12, 31))))) == 1
    invoice = books.invoice("100.00")
    assert (invoice.amount_due, statement_of(invoice.account).closing) == (100, 600)
    assert "AV 3" in printout_of(invoice).html
    assert Sent(world, "balances", file).counts == (0, 0, 3)
    assert list(faults()) == []


def test_a_former_invoice_is_chased_under_its_own_number_and_bears_interest(world, books):
    imported(world, "balances", rows(world, {"open_amount": "3650.00", "due_on": "2026-02-01"}))
    Provider.objects.update(charges_interest_from="2026-01-01")
    InterestRate.objects.create(country="IT", valid_from="2026-01-01", rate=10)
    world.at("2026-03-11 10:00")
    account = Account.objects.get()
    books.act(world.staff, account, "remind")
    assert "Payment reminder. €3,650.00 is overdue on 2025/17." in world.sentences(account)
    books.act(world.staff, account, "charge-interest")
    assert Document.objects.get().total == 38


@pytest.mark.parametrize(
    ("payer", "text", "left"),
    [
        ("Buyer", "Fattura n. 2025/17", "200.00"),
        ("Buyer", "Fattura 2025/171", "500.00"),
        ("Somebody", "2025/17", "500.00"),
    ],
)
def test_a_transfer_of_its_own_payer_that_quotes_the_former_number_is_matched(
    world, upload, payer, text, left
):
    imported(world, "balances", rows(world, {}))
    upload(f"2026-03-19,300.00,{payer},{text}")
    assert balances()["2025/17"] == left


def test_a_row_is_corrected_by_sending_it_again_until_something_settles_it(world, books):
    books.move_to("FR")
    deposit = {"kind": "deposit", "number": ""}
    imported(world, "balances", rows(world, {}, deposit))
    right = {"open_amount": "450.00"}
    assert imported(world, "balances", rows(world, right, deposit | right)).counts == (0, 2, 0)
    assert (balances(), Deposit.objects.get().held) == ({"2025/17": "450.00"}, 450)
    books.act(world.staff, Account.objects.get(), "record-payment", amount="50.00")
    assert "settled in part" in str(Sent(world, "balances", rows(world, {})).problems)
    assert list(faults()) == []


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ({"contract": "NONE"}, "no such agreement"),
        ({"number": ""}, "required"),
        ({"number": "A/1"}, "has it too"),
        ({"kind": "invoice", "open_amount": "-5"}, "above zero"),
        ({"open_amount": "5,00 zł"}, "EUR"),
        ({"issued_on": "2031-01-01"}, "issued_on"),
        ({"due_on": "2025-01-01"}, "due_on"),
        ({"kind": "deposit"}, "no deposit"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_booked(world, row, fault):
    sent = Sent(world, "balances", rows(world, {"number": "a/1"}, row))
    assert (len(sent.problems), Payment.objects.count()) == (1, 0)
    assert fault in str(sent.shown["problems"])
