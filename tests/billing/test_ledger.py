import csv
from collections import Counter
from decimal import Decimal
from io import StringIO

import pytest

from tests.support.reading import page_text, pdf_text
from trunkline.accounts.models import Agreement
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import OpenItem, Payment
from trunkline.billing.payments.sepa import transfer_code
from trunkline.infrastructure.pdf import qr_url

pytestmark = pytest.mark.both_databases


def balances():
    return [str(item.balance) for item in OpenItem.objects.order_by("pk")]


def test_a_payment_on_account_settles_the_oldest_first_and_the_rest_is_credit(world, books):
    first, _second = books.invoice("100.00"), books.invoice("100.00", on="2026-03-03")
    books.act(world.staff, first.account, "record-payment", amount="150.00")
    assert balances() == ["0.00", "94.00", "0.00"]
    books.act(world.staff, first.account, "record-payment", amount="100.00")
    assert balances() == ["0.00", "0.00", "0.00", "-6.00"]
    assert books.invoice("100.00", on="2026-03-04").amount_due == 116


def test_credit_can_be_refunded_but_no_more(world, books):
    invoice = books.invoice("100.00")
    books.act(world.staff, invoice, "record-payment", amount="130.00")
    assert "€8.00" in books.refusal(world.staff, invoice.account, "record-refund", amount="8.01")
    books.act(world.staff, invoice.account, "record-refund")
    assert balances() == ["0.00"] * 3


def test_a_reversal_opens_again_all_that_the_payment_settled(world, books):
    first = books.invoice("100.00")
    books.act(world.staff, first, "record-payment", amount="130.00")
    books.invoice("100.00", on="2026-03-03")
    payment = books.act(world.staff, Payment.objects.get(), "reverse", reason="Returned")
    assert balances() == ["122.00", "0.00", "122.00", "0.00"]
    assert "cannot be reversed" in books.refusal(world.staff, payment, "reverse", reason="Twice")


def test_a_payment_is_not_dated_in_the_future(world, books):
    invoice = books.invoice("100.00")
    assert "value_on" in books.refusal(
        world.staff, invoice, "record-payment", value_on="2026-03-03"
    )


def test_a_euro_invoice_carries_the_transfer_as_a_qr_code_and_a_polish_one_does_not(world, books):
    invoice = books.invoice("100.00")
    code = (
        "BCD\n002\n1\nSCT\n\nSeller\nIT60X0542811101000000123456\nEUR122.00\n\n\nSEL-INV-2026-00001"
    )
    assert qr_url(code) in printout_of(invoice).html
    books.act(world.staff, invoice, "record-payment", amount="22.00")
    assert "to pay €100.00" in page_text(
        world.browser(world.viewer).get(invoice.get_absolute_url())
    )
    books.move_to("PL")
    assert transfer_code(books.invoice("100.00", on="2026-03-03"), Decimal(1)) == ""


def test_ageing_counts_days_after_the_due_date(world, books):
    books.invoice("100.00")  # Due on 1 April.

    def bands(day):
        world.at(f"{day} 00:30")
        (row,) = world.api(world.viewer).get("/api/v1/balances/").json()["results"]
        return [band for band, amount in row.items() if amount == "122.00" and band != "balance"]

    days = ("2026-04-01", "2026-04-02", "2026-05-01", "2026-05-02", "2026-06-30", "2026-07-01")
    expected = ["not_due", "late_30", "late_30", "late_60", "late_90", "later"]
    assert [band for day in days for band in bands(day)] == expected


def test_euros_and_zloty_are_never_added_together(world, books):
    books.invoice("100.00")
    Agreement.objects.filter(pk=world.rival_agreement.pk).update(offer_key="interconnect")
    world.rival_agreement.refresh_from_db()
    books.invoice("50.00", on="2026-03-03", agreement=world.rival_agreement)
    text = page_text(world.browser(world.staff).get("/balances/"))
    assert "€122.00" in text
    assert "61.00" in text
    assert "183.00" not in text


def test_a_statement_brings_forward_what_came_before(world, books):
    invoice = books.invoice("100.00")
    world.at("2026-04-10 10:00")
    books.act(world.staff, invoice, "record-payment", amount="22.00")
    books.invoice("10.00", on="2026-04-11")
    api, url = world.api(world.viewer), f"/api/v1/balances/{invoice.account.reference}/statement/"
    statement = api.get(url, {"first_day": "2026-04-01"}).json()
    assert statement["opening"] == "122.00"
    assert [row["balance"] for row in statement["rows"]] == ["100.00", "112.20"]
    assert "112,20" in pdf_text(api.get(url, {"export": "pdf"}).getvalue())
    assert "last_day" in api.get(url, {"first_day": "2026-04-02", "last_day": "2026-04-01"}).text


def test_the_journal_is_in_balance_and_agrees_with_the_ledger(world, books):
    first = books.invoice("100.00")
    books.act(world.staff, first, "credit-lines", lines=[1], amount="10.00", reason="Late")
    books.act(world.staff, first, "record-payment", amount="50.00")
    world.change_agreement(vat_treatment="split_payment")
    books.invoice("200.00", on="2026-03-03")
    days = {"first_day": "2026-03-01", "last_day": "2026-03-31", "export": "csv"}
    response = world.api(world.staff).get("/api/v1/journal/", days)
    sums = Counter()
    for row in csv.DictReader(StringIO(response.getvalue().decode("utf-8-sig"))):
        sums[row["Ledger account"]] += Decimal(row["Debit"] or 0) - Decimal(row["Credit"] or 0)
    assert dict(sums) == {
        "receivables": Decimal("259.80"),
        "revenue": -290,
        "vat_payable": Decimal("-63.80"),
        "vat_split_payment": 44,
        "bank": 50,
    }
