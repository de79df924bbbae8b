"""Each invoice here is of 1,220.00, issued on 2 March and due on 1 April."""

from decimal import Decimal

import pytest

from tests.support.reading import page_text, pdf_text
from trunkline.accounts.models import Customer, Provider
from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import (
    Dispute,
    Document,
    InterestRate,
    OpenItem,
    Payment,
    Transmission,
)
from trunkline.billing.verifying.operations import faults

pytestmark = pytest.mark.both_databases


def add_rate(day, rate, fee=40, **holder):
    InterestRate.objects.create(
        valid_from=day, rate=rate, recovery_fee=fee, **(holder or {"country": "IT"})
    )


@pytest.fixture
def invoice(world, books):
    Provider.objects.update(charges_interest_from="2026-01-01")
    add_rate("2026-01-01", 10)
    add_rate("2026-05-01", 12)
    return books.invoice("600.00", "400.00")


def claims(world, invoice, field="undecided"):
    shown = world.api(world.staff).get(f"/api/v1/balances/{invoice.account.reference}/interest/")
    return [each[field] for each in shown.json()]


def pay(world, books, invoice, day, **more):
    world.at(f"{day} 10:00")
    books.act(world.staff, invoice, "record-payment", **more)


def charge(world, books, invoice, **more):
    books.act(world.staff, invoice.account, "charge-interest", **more)
    return Document.objects.filter(kind="interest_statement").latest("pk")


def test_it_is_off_until_the_provider_switches_it_on_and_spares_earlier_invoices(
    world, books, invoice
):
    world.at("2026-06-01 10:00")
    for first_day in (None, "2026-04-02"):
        Provider.objects.update(charges_interest_from=first_day)
        assert claims(world, invoice) == []
        assert "No interest waits" in books.refusal(world.staff, invoice.account, "charge-interest")


def test_an_invoice_paid_on_its_due_date_costs_nothing(world, books, invoice):
    pay(world, books, invoice, "2026-04-01")
    world.at("2026-06-01 10:00")
    assert claims(world, invoice) == []


def test_it_runs_by_the_day_across_a_part_payment_and_a_new_rate(world, books, invoice):
    pay(world, books, invoice, "2026-04-11", amount="220.00")
    pay(world, books, invoice, "2026-05-21")
    world.at("2026-06-10 10:00")
    statement = charge(world, books, invoice)
    # 1220 × 10% × 10 + 1000 × 10% × 19 + 1000 × 12% × 21 = 5640, over 365 days.
    assert [line.amount for line in statement.lines.all()] == [Decimal("15.45"), 40]
    assert (statement.reference, statement.vat, statement.total) == (
        "SEL-INT-2026-00001",
        0,
        Decimal("55.45"),
    )
    text = " ".join(pdf_text(pdf_of(printout_of(statement))).split())
    assert "1.000,00 × 12% × 21 / 365" in text
    assert not Transmission.objects.filter(document=statement).exists()
    assert claims(world, invoice) == ["0.00", "0.00"]
    assert invoice.reference not in page_text(world.browser(world.staff).get("/billing/interest/"))
    assert list(faults()) == []


def test_a_second_statement_has_only_the_new_days_and_interest_bears_none(world, books, invoice):
    world.at("2026-04-11 10:00")
    assert charge(world, books, invoice).total == Decimal("43.34")
    world.at("2026-06-30 10:00")
    # 1220 × (10% × 29 + 12% × 61) / 365 = 34.16, less 3.34.
    assert charge(world, books, invoice).total == Decimal("30.82")


def test_the_agreements_rate_comes_before_the_countrys(world, books, invoice):
    add_rate("2026-04-12", Decimal("3.65"), fee=0, agreement=world.agreement)
    add_rate("2026-01-01", 50, agreement=world.rival_agreement)
    world.at("2026-05-21 10:00")
    # 3.3425 for ten days, then 40 days at 0.122. The fee is that of the first late day.
    assert claims(world, invoice) == ["8.22", "40.00"]


def test_a_private_person_owes_nothing_by_the_countrys_rate(world, books, invoice):
    Customer.objects.filter(pk=world.customer.pk).update(kind="person")
    world.at("2026-05-21 10:00")
    assert claims(world, invoice) == ["0.00", "0.00"]


def test_days_without_a_rate_are_refused_by_name(world, books, invoice):
    InterestRate.objects.filter(rate=10).delete()
    world.at("2026-05-21 10:00")
    assert invoice.reference in books.refusal(world.staff, invoice.account, "charge-interest")


@pytest.mark.parametrize(("answer", "owed"), [("reject", "7.69"), ("accept", "3.88")])
def test_a_disputed_amount_bears_none(world, books, invoice, answer, owed):
    world.at("2026-04-12 10:00")
    books.act(world.orderer, invoice, "dispute", line=1, reason="Wrong")
    world.at("2026-04-21 10:00")
    assert claims(world, invoice) == ["2.67", "40.00"]  # 488 for 20 days.
    books.act(world.staff, Dispute.objects.get(), answer, reason="Checked")
    world.at("2026-04-30 10:00")
    # Rejected: 488 for 29 days and 732 for the 19 outside the dispute. Accepted: 488 alone.
    assert claims(world, invoice) == [owed, "40.00"]


def test_a_credit_note_gives_back_what_was_charged(world, books, invoice):
    pay(world, books, invoice, "2026-04-11")
    first = charge(world, books, invoice)
    world.at("2026-04-12 10:00")
    books.act(world.staff, invoice, "credit-in-full", reason="Our mistake")
    assert "-€43.34" in page_text(world.browser(world.staff).get("/billing/interest/"))
    assert "Too much" in books.refusal(world.staff, invoice.account, "waive-interest", reason="No")
    assert charge(world, books, invoice).total == Decimal("-43.34")
    assert OpenItem.objects.get(document=first).balance == 0


def test_a_returned_transfer_never_paid_anything(world, books, invoice):
    pay(world, books, invoice, "2026-03-20")
    world.at("2026-04-11 10:00")
    books.act(world.staff, Payment.objects.get(), "reverse", reason="Returned")
    assert claims(world, invoice) == ["3.34", "40.00"]


def test_credit_on_the_account_must_be_set_off_first_and_counts_from_its_own_day(
    world, books, invoice
):
    other = books.invoice("100.00", on="2026-03-03")
    pay(world, books, other, "2026-03-20", amount="1122.00")
    world.at("2026-04-11 10:00")
    assert "Set that off" in books.refusal(world.staff, invoice.account, "charge-interest")
    books.act(world.staff, invoice.account, "set-off")
    assert claims(world, invoice) == ["0.60", "40.00"]  # 220 for 10 days.


def test_what_is_waived_is_never_charged_and_the_customer_is_not_told(world, books, invoice):
    world.at("2026-04-11 10:00")
    books.act(world.staff, invoice.account, "waive-interest", reason="A good customer")
    world.at("2026-04-21 10:00")
    assert claims(world, invoice) == ["3.34", "0.00"]  # 6.68 in all.
    seen = page_text(world.browser(world.orderer).get(invoice.account.get_absolute_url()))
    assert "waive" not in seen


def test_only_the_chosen_invoices_are_charged(world, books, invoice):
    other = books.invoice("100.00", on="2026-03-03")
    world.at("2026-04-11 10:00")
    # 122 for 9 days.
    assert charge(world, books, invoice, invoices=[other.reference]).total == Decimal("40.30")
    assert claims(world, invoice) == ["3.34", "40.00", "0.00", "0.00"]


def test_a_statement_is_withdrawn_once_and_then_counts_as_waived(world, books, invoice):
    pay(world, books, invoice, "2026-04-11")
    statement = charge(world, books, invoice)
    books.act(world.staff, statement, "withdraw-interest", reason="Promised")
    assert set(OpenItem.objects.values_list("balance", flat=True)) == {0}
    assert claims(world, invoice) == ["0.00", "0.00"]
    assert claims(world, invoice, "waived") == ["3.34", "40.00"]
    assert "still stands" in books.refusal(
        world.staff, statement, "withdraw-interest", reason="Twice"
    )


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "country"),
        ({"country": "IT", "currency": "EURO"}, "currency"),
        ({"country": "JP", "currency": "JPY", "recovery_fee": "0.5"}, "recovery_fee"),
    ],
)
def test_a_wrong_rate_is_refused_at_its_field(world, body, field):
    usual = {"valid_from": "2026-01-01", "rate": "10", "recovery_fee": "40", "currency": "EUR"}
    response = world.api(world.admin).post("/api/v1/interest-rates/", usual | body, format="json")
    assert (response.status_code, field in response.text) == (400, True)
