"""Standard filters, columns, totals, saved views and bulk actions, on pages and in the API."""

import csv
from io import BytesIO

import openpyxl
import pytest
from lxml import html

from tests.support.back_office import BackOffice
from tests.support.interconnect import Interconnection
from tests.support.reading import spaced_text
from tests.support.world import LEASED_LINE, typed_circuit
from trunkline.accounts.custom_fields.models import CustomField
from trunkline.orders.ordering.models import Order
from trunkline.web import listing

pytestmark = pytest.mark.both_databases


def listed(world, user, path="orders", **query):
    """The references on the page, which its export and the API must have too."""
    browser = world.browser(user)
    shown = [row.reference for row in browser.get(f"/{path}/", query).context["table"].data]
    text = browser.get(f"/{path}/", query | {"export": "csv"}).getvalue().decode("utf-8-sig")
    answer = world.api(user).get(f"/api/v1/{path}/", query).json()
    assert [row[0] for row in csv.reader(text.splitlines())][1:] == shown
    assert [row["reference"] for row in answer["results"]] == shown
    return shown


@pytest.fixture
def two(world):
    """3,390.73 a month for the buyer, and 2 x 265.01 + 200 x 9.27 + 1,257.00 = 3,641.02."""
    ours = world.submit()
    world.at("2026-03-04 00:30")
    return ours.reference, world.submit(answers=typed_circuit("200"), by=world.rival).reference


def test_the_standard_filters(world, two):
    ours, theirs = two
    Order.objects.filter(reference=theirs).update(assignee=world.staff)
    assert listed(world, world.staff, customer=world.customer.pk) == [ours]
    assert listed(world, world.staff, owner=world.staff.pk) == [theirs]
    assert listed(world, world.staff, monthly_from="3390.74") == [theirs]
    assert listed(world, world.staff, monthly_to="3390.73") == [ours]
    assert listed(world, world.staff, offer="leased_lines", product=LEASED_LINE) == [theirs, ours]
    assert listed(world, world.staff, offer="fibre") == []
    # Half past midnight in Rome is still the 3rd in UTC.
    assert listed(world, world.staff, placed_on_from="2026-03-04") == [theirs]
    assert listed(world, world.staff, placed_on_to="2026-03-03") == [ours]


def test_a_filter_that_cannot_be_read_is_named_and_shows_nothing(world, two):
    response = world.browser(world.staff).get("/orders/", {"monthly_from": "lots"})
    assert "Monthly, from: Enter a number." in spaced_text(response)
    assert two[0] not in response.text
    outsider = world.browser(world.other_staff).get("/orders/", {"customer": world.customer.pk})
    assert "Buyer" not in outsider.text


def test_custom_fields_filter_by_their_kind_for_those_who_see_them(world, two):
    for key, kind in {"room": "text", "units": "number", "seen": "date", "gold": "flag"}.items():
        CustomField.objects.create(key=key, label=key, applies_to="order", kind=kind)
    values = [{"room": "Café", "units": "10", "seen": "2026-03-01", "gold": True}, {"units": "9.5"}]
    for reference, own in zip(two, values, strict=True):
        Order.objects.filter(reference=reference).update(custom_fields=own)
    for name, value in {
        "room": "CAFE",
        "units_from": "9.75",
        "seen_to": "2026-03-01",
        "gold": "yes",
    }.items():
        assert listed(world, world.staff, **{f"custom_{name}": value}) == [two[0]], name
    assert listed(world, world.staff, custom_gold="no") == [two[1]]
    assert world.api(world.viewer).get("/api/v1/orders/?custom_room=x").status_code == 400
    assert two[0] in world.browser(world.viewer).get("/orders/?custom_room=x").text


def test_chosen_columns_and_their_totals_reach_the_page_the_export_and_the_api(world, two):
    browser, query = world.browser(world.staff), {"columns": "reference,one_off,product,monthly,x"}
    assert "Total €3,996.00 €7,031.75" in spaced_text(browser.get("/orders/", query))
    book = openpyxl.load_workbook(
        BytesIO(browser.get("/orders/", query | {"export": "xlsx", "totals": 1}).getvalue())
    )
    assert list(book.active.values)[::2] == [
        ("Order", "One-off", "Product", "Monthly"),
        (two[0], 1998, "Leased line", 3390.73),
    ]
    assert list(book["Totals"].values)[1] == ("EUR", 3996, 7031.75)
    answer = (
        world.api(world.staff).get("/api/v1/orders/?fields=monthly&totals=true&page_size=1").json()
    )
    assert answer["results"] == [{"monthly": "3641.02"}]
    assert answer["totals"]["EUR"]["monthly"] == "7031.75"
    assert "fields" in str(world.api(world.staff).get("/api/v1/orders/?fields=nonsense").json())


def test_each_currency_has_its_own_total(world):
    world.service()
    link = Interconnection(world).launch("2026-05-04")
    totals = world.api(world.staff).get("/api/v1/services/?totals=true").json()["totals"]
    assert totals == {"EUR": {"monthly": "3390.73"}, "PLN": {"monthly": str(link.monthly)}}


def test_a_long_list_adds_up_when_asked(world, two, monkeypatch):
    monkeypatch.setattr(listing, "MOST_ROWS_SUMMED_UNASKED", 1)
    browser = world.browser(world.staff)
    assert "7,031.75" not in browser.get("/orders/").text
    assert "7,031.75" in browser.get("/orders/?totals=1").text


def test_a_view_is_its_owners_until_it_is_shared_with_colleagues(world, two):
    def names(user):
        return [
            each["name"] for each in world.api(user).get("/api/v1/saved-views/").json()["results"]
        ]

    address = f"/orders/?customer={world.customer.pk}&sort=monthly"
    for user, name, shared in (
        (world.staff, "Mine", ""),
        (world.staff, "Ours", "on"),
        (world.orderer, "Theirs", "on"),
    ):
        body = {"address": f"{address}&page=3", "name": name, "is_shared": shared}
        assert world.browser(user).post("/saved-views/new/", body).url == address
    colleague = world.person("colleague", "staff", provider=world.provider)
    assert names(world.staff) == ["Mine", "Ours"]
    assert (names(colleague), names(world.viewer)) == (["Ours"], ["Theirs"])
    assert names(world.other_staff) == names(world.rival) == []
    api = world.api(colleague)
    (view,) = api.get("/api/v1/saved-views/").json()["results"]
    assert [row["reference"] for row in api.get(view["results"]).json()["results"]] == [two[0]]
    assert api.delete(view["url"]).status_code == 403


@pytest.mark.parametrize("address", ["https://elsewhere.example/x", "//[", "/settings/", "/jobs/"])
def test_a_view_is_of_a_list_that_its_owner_may_open(world, address):
    response = world.api(world.staff).post(
        "/api/v1/saved-views/", {"address": address, "name": "A"}
    )
    assert "not the address of a list" in str(response.json())


def test_a_bulk_action_reports_on_each_row(world, two):
    done = world.accepted().reference
    body = {"records": [two[0], done, "ORD-0", two[0]]}
    rows = BackOffice(world).post("orders/bulk/accept", body).json()
    assert [(row["reference"], row["is_done"]) for row in rows] == [
        (two[0], True),
        (done, False),
        ("ORD-0", False),
    ]
    assert "Its status is: In progress" in rows[1]["problem"]
    response = world.browser(world.other_staff).post("/orders/bulk/accept/", {"records": two[1]})
    assert "There is no such record." in spaced_text(response)
    assert Order.objects.get(reference=two[1]).status == "received"
    too_many = {"records": [f"ORD-{n}" for n in range(101)]}
    assert world.api(world.staff).post("/api/v1/orders/bulk/accept/", too_many).status_code == 400


def test_claims_are_approved_in_bulk_only_at_the_amounts_that_were_shown(world):
    orders = [world.accepted(), world.accepted()]
    for order in orders:
        world.deliver(order, "2026-05-20")
    first, second = (order.penalties.get() for order in orders)
    records = {"records": [first.reference, second.reference]}
    assert "Done: 2 of 2." in spaced_text(
        world.browser(world.orderer).post("/penalties/bulk/claim/", records)
    )
    browser = world.browser(world.staff)
    assert f'name="{second}-shown_amount"' in browser.get("/penalties/bulk/approve/", records).text
    shown = {f"{first}-shown_amount": first.amount, f"{second}-shown_amount": "1.00"}
    assert "Done: 1 of 2." in spaced_text(browser.post("/penalties/bulk/approve/", records | shown))
    assert [world.settled(each).status for each in (first, second)] == ["approved", "claimed"]


def test_staff_cannot_take_a_customers_step_in_bulk_without_a_receipt(world):
    assert BackOffice(world).post("penalties/bulk/claim", {"records": ["PEN-1"]}).status_code == 403


def test_a_total_is_hidden_on_narrow_screens_when_its_column_is(world):
    world.service()
    world.bill("2026-05-01 09:00")
    page = html.fromstring(world.browser(world.staff).get("/invoices/").text)
    headings, totals = (
        ["d-none" in cell.classes for cell in page.xpath(cells)]
        for cells in ("//thead//th", "//tfoot//td")
    )
    assert any(headings)
    assert totals == headings
