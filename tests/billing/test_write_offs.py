from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.reading import page_text
from trunkline.accounts.models import Customer
from trunkline.billing.bank.operations import import_statement
from trunkline.billing.models import BankEntry, OpenItem, Payment
from trunkline.billing.verifying.operations import faults

pytestmark = pytest.mark.both_databases


def unsettled():
    assert list(faults()) == []
    return [str(item.balance) for item in OpenItem.objects.exclude(balance=0).order_by("pk")]


def written_off():
    return [
        str(each.amount)
        for each in Payment.objects.filter(kind__in=Payment.WRITE_OFFS, reversal=None)
    ]


def write_off(world, books, source, kind="bad_debt"):
    books.act(world.staff, source, "write-off", kind=kind, reason="They are insolvent")


def test_a_bad_debt_is_no_longer_owed_and_its_reason_stays_private(world, books):
    invoice = books.invoice("100.00")
    books.act(world.staff, invoice, "record-payment", amount="22.00")
    write_off(world, books, invoice)
    assert (unsettled(), written_off()) == ([], ["100.00"])
    path = Payment.objects.get(kind="bad_debt").get_absolute_url()
    assert "insolvent" in page_text(world.browser(world.staff).get(path))
    assert "insolvent" not in page_text(world.browser(world.orderer).get(path))
    books.act(world.staff, Payment.objects.get(kind="bad_debt"), "reverse", reason="Too early")
    assert (unsettled(), written_off()) == (["100.00"], [])


@pytest.mark.parametrize("on_account", [False, True])
def test_money_that_still_comes_takes_the_write_off_back(world, books, on_account):
    invoice = books.invoice("100.00")
    write_off(world, books, invoice)
    target = invoice.account if on_account else invoice
    books.act(world.staff, target, "record-payment", amount="50.00")
    assert (unsettled(), written_off()) == ([], ["72.00"])
    books.act(world.staff, target, "record-payment", amount="80.00")
    assert (unsettled(), written_off()) == (["-8.00"], [])


def test_a_credit_note_for_a_written_off_invoice_leaves_no_credit(world, books):
    invoice = books.invoice("100.00", "50.00")
    write_off(world, books, invoice)
    books.act(world.staff, invoice, "credit-lines", lines=[2], reason="Our mistake")
    assert (unsettled(), written_off()) == ([], ["122.00"])


def test_nor_does_one_that_a_run_issues_before_a_new_invoice(world, books):
    books.move_to("PL")
    invoice = books.invoice("100.00", source="visit")
    write_off(world, books, invoice)
    books.charge("60.00", source="visit")
    books.charge("200.00")
    note, new = world.bill("2026-03-05 10:00")
    assert (note.total, new.amount_due) == (Decimal("-49.20"), 246)
    assert (unsettled(), written_off()) == (["246.00"], ["73.80"])


def test_small_differences_go_both_ways_and_spare_what_is_wholly_unpaid(world, books):
    short, over, far = (books.invoice("100.00", on=f"2026-03-0{day}") for day in (2, 3, 4))
    books.invoice("0.10", on="2026-03-05")
    for invoice, amount in ((short, "121.97"), (over, "122.50"), (far, "120.00")):
        books.act(world.staff, invoice, "record-payment", amount=amount)
    books.act(world.staff, short.account, "write-off-differences", up_to="1.00")
    assert (unsettled(), sorted(written_off())) == (["2.00", "0.12"], ["-0.50", "0.03"])
    assert "that small" in books.refusal(
        world.staff, short.account, "write-off-differences", up_to="1.00"
    )


def test_reversing_a_payment_takes_its_written_off_excess_with_it(world, books):
    invoice = books.invoice("100.00")
    books.act(world.staff, invoice, "record-payment", amount="122.50")
    payment = Payment.objects.get()
    assert "kind" in books.refusal(world.staff, payment, "write-off", kind="bad_debt", reason="No")
    write_off(world, books, payment, "difference")
    books.act(world.staff, payment, "reverse", reason="Returned")
    assert (unsettled(), written_off()) == (["122.00"], [])


def test_a_disputed_invoice_is_not_written_off(world, books):
    invoice = books.invoice("100.00")
    books.act(world.orderer, invoice, "dispute", line=1, reason="Wrong")
    assert "dispute" in books.refusal(
        world.staff, invoice, "write-off", kind="bad_debt", reason="No"
    )


def test_a_transfer_can_be_booked_to_an_account_that_is_chosen_by_name(world, books):
    account = books.invoice("100.00").account
    rows = b"date,amount,payer,text\n2026-03-02,7.00,Somebody,Thanks\n"
    file = SimpleUploadedFile("bank.csv", rows)
    import_statement(actor=world.staff, provider=world.provider, file=file)
    page = world.browser(world.staff).get(BankEntry.objects.get().get_absolute_url()).text
    assert f'<option value="{account.reference}">Buyer (' in page


def test_staff_are_warned_of_a_new_customer_with_a_debtors_tax_number(world, books):
    invoice = books.invoice("100.00")
    write_off(world, books, invoice)
    books.invoice("10.00", on="2026-03-03")
    phoenix = Customer(name="Phoenix", country="IT", vat_number=world.customer.vat_number)
    phoenix.save_as(world.admin)
    Customer(name="Stranger", country="FR", vat_number="FR11999999998").save_as(world.admin)
    warning = "Phoenix has the same tax number as Buyer, who owes €134.20."
    assert [each for each in world.sentences(invoice.account) if "tax number" in each] == [warning]
    assert "and owes €134.20" in page_text(
        world.browser(world.admin).get(phoenix.get_absolute_url())
    )
    assert "Phoenix" not in page_text(
        world.browser(world.orderer).get(invoice.account.get_absolute_url())
    )
