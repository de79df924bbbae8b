"""Each circuit is 1,998.00 once and 3,390.73 a month (see `circuit`)."""

from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest
from django.db.models import Sum

from tests.support.back_office import BackOffice
from tests.support.interconnect import Interconnection
from tests.support.mobile import Mobile
from tests.support.reading import spaced_text
from tests.support.sales import Sales
from trunkline.billing.documents.models import Document
from trunkline.billing.ledger.models import OpenItem
from trunkline.reports import dashboards
from trunkline.reports.dashboards import MEASURES

pytestmark = pytest.mark.both_databases


def figure(world, key, user=None, **query):
    """By label, or else by currency."""
    response = world.api(user or world.staff).get(f"/api/v1/figures/{key}/", query)
    assert response.status_code == 200, response.json()
    return {each["name"] or each["currency"]: each["value"] for each in response.json()["values"]}


def test_recurring_revenue_moves_by_new_up_down_and_ended(world):
    sales, office = Sales(world), BackOffice(world)
    sales.allow_repricing()
    raised, lowered, stopped = (world.service("2026-04-10") for _each in range(3))
    sales.reprice("2026-06-01", percent="10", services=raised.reference)
    sales.reprice("2026-06-01", percent="-10", services=lowered.reference)
    world.service("2026-06-15")
    office.correct(stopped, "suspend", first_day="2026-06-15", keeps_fees=False)
    june = {"first_day": "2026-06-01", "last_day": "2026-06-30"}
    # A tenth of each line: 2 x 26.50 + 286.07.
    assert figure(world, "movement", by="movement", **june) == {
        "New services": "3390.73",
        "Increases": "339.07",
        "Decreases": "-339.07",
        "Ended services": "-3390.73",
    }
    assert (
        figure(world, "opening-revenue", **june)
        == figure(world, "recurring-revenue", **june)
        == {"EUR": "10172.19"}
    )
    months = figure(
        world, "recurring-revenue", by="month", first_day="2026-03-01", last_day="2026-04-30"
    )
    assert months == {"March 2026": "0.00", "April 2026": "10172.19"}


def test_no_fee_counts_after_its_agreements_last_day(world):
    world.service("2026-04-10")
    world.change_agreement(ends_on="2026-05-31")
    days = {"first_day": "2026-05-01", "last_day": "2026-06-30"}
    assert figure(world, "recurring-revenue", by="month", **days) == {
        "May 2026": "3390.73",
        "June 2026": "0.00",
    }
    assert figure(world, "movement", **days) == {"EUR": "-3390.73"}


def test_every_value_is_what_its_rows_come_to_and_revenue_is_the_ledgers(world, things):
    world.bill("2026-07-03 09:00")
    api, days, seen = world.api(world.admin), {"first_day": "2026-05-01"}, set()
    for key, measure in MEASURES.items():
        for by in ("", *measure.by):
            for value in api.get(
                f"/api/v1/figures/{key}/", days | {"by": by} if by else days
            ).json()["values"]:
                rows = api.get(f"{value['rows']}&page_size=500").json()
                assert rows["count"] == value["count"], (key, by)
                if measure.unit == "money":
                    assert sum(Decimal(row["value"]) for row in rows["rows"]) == Decimal(
                        value["value"]
                    ), (key, by)
                seen |= {key} if rows["count"] else set()
    assert seen >= {
        "revenue",
        "movement",
        "opening-revenue",
        "backlog",
        "penalties",
        "balance",
        "lead-time",
    }
    opening, change, closing, revenue = (
        {currency: Decimal(value) for currency, value in figure(world, key, **days).items()}
        for key in ("opening-revenue", "movement", "recurring-revenue", "revenue")
    )
    assert closing == {each: opening.get(each, 0) + change[each] for each in ("EUR", "PLN")}
    for currency in ("EUR", "PLN"):
        items = OpenItem.objects.filter(document__currency=currency).exclude(
            document__kind="penalty_statement"
        )
        taxes = sum(each.document.payable - each.document.net for each in items)
        assert revenue[currency] == items.aggregate(sum=Sum("amount"))["sum"] - taxes


def test_a_credit_note_is_taken_off_where_its_invoice_was_counted(world):
    office, service = BackOffice(world), world.service("2026-04-01")
    office.correct(service, "edit-details", cost_centre="North")
    (invoice,) = world.bill("2026-05-03 09:00")
    assert figure(world, "spend", world.viewer, by="cost_centre") == {"North": "5388.73"}
    assert figure(world, "spend", world.viewer, by="site") == {
        "Sud, Via Uno 1 – Nord, Via Due 2": "5388.73"
    }
    office.correct(service, "edit-details", cost_centre="South")
    office.correct(invoice, "credit-in-full")
    assert figure(world, "spend", world.viewer, by="cost_centre") == {"North": "0.00"}
    assert figure(world, "spend", world.rival) == figure(world, "revenue", world.other_staff) == {}
    assert world.api(world.viewer).get("/api/v1/figures/revenue/").status_code == 403


def test_a_fleets_spend_is_by_its_cost_centres(world):
    Mobile(world).sims({"holder": "Ada", "cost_centre": "Anagrafe"})
    world.bill("2026-05-20 09:00")
    net = Document.objects.get().net
    assert figure(world, "spend", by="cost_centre") == {"Anagrafe": str(net)}


def test_deliveries_repairs_and_penalties(world):
    late = world.accepted()
    service = world.service("2026-04-01")
    world.deliver(late, "2026-05-21")
    world.fault(service, "2026-05-26 09:00", "2026-05-26 10:00")
    world.bill("2026-06-02 09:00")
    world.fault(service, "2026-06-03 09:00", "2026-06-05 10:00", cause="customer")
    assert figure(world, "delivered-on-time") == {"": "50.0"}
    # From 2 March: 30 and 80 days.
    assert figure(world, "lead-time") == {"": "55.0"}
    assert figure(world, "repaired-on-time") == {"": "100.0"}
    owed = late.penalties.get().amount
    assert figure(world, "penalties", by="cause") == {"Late delivery": str(owed)}
    # Two activations, two whole months, and 11 of May's 31 days.
    invoiced = 2 * Decimal("1998.00") + 2 * Decimal("3390.73") + Decimal("1203.16")
    assert figure(world, "penalty-share") == {"EUR": f"{100 * owed / invoiced:.2f}"}


def test_the_backlog_and_quotes_won(world):
    sales = Sales(world)
    sales.accept(sales.sent())
    sales.act(world.staff, sales.sent(), "mark-lost", lost_for="price")
    sales.sent()
    assert figure(world, "quotes-won") == {"": "50.0"}
    assert (figure(world, "backlog"), figure(world, "backlog-one-off")) == (
        {"EUR": "3390.73"},
        {"EUR": "1998.00"},
    )
    world.at("2026-05-01 09:00")
    assert figure(world, "quotes-won") == {"": "33.3"}
    assert figure(world, "quotes-won", period="last_month") == {"": "0.0"}


def test_ageing_and_time_to_pay(world):
    world.service("2026-04-01")
    (first,), (_second,) = world.bill("2026-05-01 09:00"), world.bill("2026-06-01 09:00")
    world.at("2026-06-10 09:00")
    # 5,388.73 and 3,390.73, with 22% VAT.
    assert figure(world, "balance", by="age") == {
        "Not yet due": "4136.69",
        "1–30 days late": "6574.25",
    }
    for amount, day in (("574.25", "2026-05-05"), ("6000.00", "2026-06-09")):
        assert figure(world, "days-to-pay") == {}
        Sales(world).act(world.staff, first, "record-payment", amount=amount, value_on=day)
    assert (figure(world, "days-to-pay"), figure(world, "overdue")) == ({"": "39.0"}, {})


def test_a_dashboard_shows_and_exports_each_currency_apart(world):
    world.service()
    link = Interconnection(world).launch("2026-05-04")
    browser = world.browser(world.staff)
    text = spaced_text(browser.get("/reports/revenue/"))
    assert "Monthly recurring revenue €3,390.73 PLN" in text
    rows = openpyxl.load_workbook(
        BytesIO(browser.get("/reports/revenue/?export=xlsx").getvalue())
    ).active.values
    closing = {
        row[6]: str(row[5]) for row in rows if row[0] == "Monthly recurring revenue" and not row[1]
    }
    assert (closing["EUR"], Decimal(closing["PLN"])) == ("3390.73", link.monthly)


def test_large_figures_are_kept_for_those_with_the_same_scope_and_say_so(
    world, monkeypatch, settings
):
    def closing(user, query=""):
        answer = world.api(user).get(f"/api/v1/dashboards/revenue/{query}").json()
        return [each["value"] for each in answer["figures"][2]["values"]], bool(
            answer["kept_since"]
        )

    monkeypatch.setattr(dashboards, "LEAST_ROWS_KEPT", 1)
    backend = "django.core.cache.backends.locmem.LocMemCache"
    settings.CACHES = {"default": {"BACKEND": backend, "LOCATION": "kept figures"}}
    world.service()
    assert closing(world.staff) == (["3390.73"], False)
    world.service()
    assert closing(world.staff) == (["3390.73"], True)
    assert closing(world.other_staff) == ([], False)
    assert closing(world.staff, "?anew=true") == (["6781.46"], False)


@pytest.mark.parametrize(
    "query",
    [
        "first_day=0001-01-01",
        "first_day=2026-05-02&last_day=2026-05-01",
        "first_day=1990-01-01",
        "period=x",
        "customer=0",
    ],
)
def test_a_bad_question_names_its_field(world, query):
    response = world.api(world.staff).get(f"/api/v1/dashboards/revenue/?{query}")
    assert response.status_code == 400
    assert query.split("&")[-1].partition("=")[0] in str(response.json())
    assert "text-danger" in world.browser(world.staff).get(f"/reports/revenue/?{query}").text


def test_a_customers_page_answers_their_call(world):
    world.change_agreement(days_to_pay=0)
    service, order = world.service("2026-04-01"), world.submit()
    theirs = world.submit(by=world.rival)
    (invoice,) = world.bill("2026-05-01 09:00")
    ticket = world.report(service, "2026-11-02 09:00")
    text = spaced_text(world.browser(world.staff).get(world.customer.get_absolute_url()))
    assert "Monthly recurring revenue €3,390.73 Balance €6,574.25 Overdue €6,574.25" in text
    assert theirs.reference not in text
    overview = world.api(world.staff).get(f"/api/v1/customers/{world.customer.pk}/overview/").json()
    assert {each["title"]: each["first"] for each in overview["lists"]} == {
        "Open faults": [ticket.reference],
        "Open orders": [order.reference],
        "Invoices to pay": [invoice.reference],
        "Terms that end within six months": [service.reference],
        "Active services": [service.reference],
    }
    assert overview["events"][0]["reference"] == ticket.reference
