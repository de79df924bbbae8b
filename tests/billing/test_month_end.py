import csv
from decimal import Decimal
from io import StringIO

import pytest

from tests.support.reading import page_text
from trunkline.accounts.models import Customer, Provider
from trunkline.billing.models import Payment
from trunkline.billing.runs.operations import run_billing

pytestmark = pytest.mark.both_databases


def export(world, first, last):
    asked = {"first_day": f"2026-{first}", "last_day": f"2026-{last}", "export": "csv"}
    return world.api(world.staff).get("/api/v1/journal/", asked).getvalue().decode("utf-8-sig")


def entries(world, first="01-01", last="12-31"):
    """Each row's day, account and amount, with a credit negative."""
    _header, *rows = csv.reader(StringIO(export(world, first, last)))
    found = [(row[0][5:], row[4], Decimal(row[6] or 0) - Decimal(row[7] or 0)) for row in rows]
    assert sum(amount for *_rest, amount in found) == 0
    return found


def number(world, role, number, **only):
    body = {"provider": world.provider.pk, "role": role, "number": number, **only}
    response = world.api(world.admin).post("/api/v1/ledger-accounts/", body, format="json")
    return response.status_code


def close(world, month):
    body = {"provider": world.provider.pk, "month": f"2026-{month}-01"}
    return world.api(world.staff).post("/api/v1/closed-months/", body, format="json")


def test_revenue_goes_to_the_narrowest_account_that_fits(world, books):
    books.fee("100.00", "2026-02-01")
    books.charge("30.00", stream="usage")
    number(world, "receivables", "411")
    number(world, "revenue", "700")
    number(world, "revenue", "706", kind="recurring")
    number(world, "revenue", "707", kind="usage", sold="leased_lines")
    number(world, "revenue", "708", kind="usage")
    assert (
        number(world, "revenue", "709", kind="usage")
        == number(world, "bank", "1", kind="usage")
        == 400
    )
    invoice = books.invoice("20.00")
    assert {account: amount for _day, account, amount in entries(world)} == {
        "411": 183,
        "700": -20,
        "706": -100,
        "707": -30,
        "vat_payable": -33,
    }
    books.act(world.staff, invoice, "credit-in-full", reason="Our mistake")
    assert [amount for _day, account, amount in entries(world) if account == "707"] == [-30, 30]


def test_a_product_has_its_own_account(world):
    service = world.service()
    assert number(world, "revenue", "701", sold=service.product_key) == 201
    (invoice,) = world.bill("2026-05-02 10:00")
    assert ("05-02", "701", -invoice.net) in entries(world)


def test_write_offs_and_their_reversal_have_their_own_account(world, books):
    books.act(world.staff, books.invoice("100.00"), "write-off", kind="bad_debt", reason="Gone")
    books.act(world.staff, Payment.objects.get(), "reverse", reason="Back")
    assert [
        amount for _day, account, amount in entries(world) if account in ("bad_debts", "bank")
    ] == [122, -122]


@pytest.mark.parametrize("closes", [False, True])
def test_a_quarter_billed_in_advance_is_earned_in_its_months(world, books, closes):
    Provider.objects.update(defers_revenue_from="2026-04-01")
    world.change_agreement(billing_months=3, fee_timing="advance")
    books.fee("310.00", "2026-03-22")
    world.bill("2026-04-02 10:00")
    if closes:
        world.at("2026-05-02 10:00")
        assert close(world, "04").status_code == 201
        # What was deferred is still released.
        Provider.objects.update(defers_revenue_from=None)
    assert [each for each in entries(world, "04-01", "04-30") if "revenue" in each[1]] == [
        ("04-02", "revenue", -410),
        ("04-02", "deferred_revenue", -620),
    ]
    for last in ("05-31", "06-30"):
        assert entries(world, f"{last[:2]}-01", last) == [
            (last, "deferred_revenue", 310),
            (last, "revenue", -310),
        ]


def test_a_closed_months_export_never_changes(world, books):
    invoice = books.invoice("100.00")
    books.act(world.staff, invoice, "record-payment", amount="22.00")
    assert "is over" in close(world, "03").text
    world.at("2026-04-03 10:00")
    before = export(world, "03-01", "03-31")
    assert close(world, "03").status_code == 201
    assert "closed already" in close(world, "02").text
    number(world, "bank", "512")
    Customer.objects.update(name="Renamed")
    books.act(world.staff, invoice, "record-payment", value_on="2026-03-30")
    assert export(world, "03-01", "03-31") == before
    late = [("04-01", "512", 100), ("04-01", "receivables", -100)]
    assert entries(world, "04-01", "04-30") == late
    world.at("2026-05-03 10:00")
    close(world, "04")
    assert (entries(world, "04-01", "04-30"), entries(world, "04-02", "05-31")) == (late, [])


def test_the_month_end_follows_each_step(world, books):
    def shown():
        body = (
            world.api(world.staff).get(f"/api/v1/providers/{world.provider.pk}/month-end/").json()
        )
        return {
            step["key"]: step["status"] for step in body["steps"] if step["status"] != "done"
        }, body

    books.invoice("100.00")
    books.charge("130.00", day="2026-03-10")
    books.charge("5.00", day="2026-03-10", agreement=world.rival_agreement)
    Customer.objects.filter(pk=world.rival_agreement.customer_id).update(street="")
    world.at("2026-04-02 10:00")
    states, body = shown()
    assert states == {
        "master_data": "to_check",
        "run": "to_do",
        "e_invoices": "to_check",
        "journal": "to_do",
    }
    assert body["totals"] == [
        {
            "account": None,
            "currency": "EUR",
            "last_month": "100.00",
            "issued": "0.00",
            "to_issue": "130.00",
        }
    ]
    assert "+€30.00" in page_text(world.browser(world.staff).get("/billing/month-end/"))
    run_billing(actor=world.staff, provider=world.provider)
    close(world, "03")
    states, body = shown()
    assert states == {"master_data": "to_check", "run": "to_check", "e_invoices": "to_check"}
    assert "Rival has no full address" in body["steps"][2]["points"][0]["text"]
    assert (body["accounts"][0]["issued"], body["accounts"][0]["to_issue"]) == ("130.00", "0.00")
