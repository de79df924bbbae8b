"""`updated_since` misses no change, however it was made."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.exceptions import FieldDoesNotExist
from django.db import connection, transaction
from django.urls import reverse

from tests.support.endpoints import listing_viewsets
from tests.support.leased_lines import LeasedLines
from trunkline.accounts.models import Customer
from trunkline.activity.operations import comment
from trunkline.core import clock
from trunkline.infrastructure.changes.dating import date_changes
from trunkline.infrastructure.changes.watching import is_watched
from trunkline.infrastructure.models import Change
from trunkline.orders.models import Order
from trunkline.orders.ordering.handling import accept
from trunkline.sla.outages.operations import open_outage

pytestmark = pytest.mark.both_databases

# Rows that are written with their record and never change.
SEALED_WITH_THEIR_RECORD = {"Document.lines"}
# Worked out on request, like an invoice's status.
FOLLOW_THE_DATE = {
    "actions",
    "valuation",
    "days_late",
    "not_due",
    "late_30",
    "late_60",
    "late_90",
    "later",
}


@pytest.fixture
def changed_by(world):
    def changed(step, path="orders/"):
        api = world.api(world.admin)
        date_changes()
        world.set_clock((clock.now() + timedelta(minutes=1)).isoformat())
        since = {"updated_since": api.get(f"/api/v1/{path}").json()["as_of"]}
        step()
        date_changes()
        rows = api.get(f"/api/v1/{path}", since).json()["results"]
        assert {row["updated_at"] for row in rows} <= {since["updated_since"]}
        return [row.get("reference") or row["id"] for row in rows]

    return changed


def run_sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values)


def test_every_kind_of_write_counts_and_only_for_its_own_record(world, changed_by):
    order, other = world.submit(), world.submit(by=world.rival)
    rows, only = Order.objects.filter(pk=order.pk), [order.reference]
    assert changed_by(lambda: accept(actor=world.staff, order=order)) == only
    assert changed_by(lambda: comment(actor=world.orderer, subject=order, text="Hello")) == only
    assert changed_by(lambda: rows.update(question="Why?")) == only
    assert changed_by(lambda: order.items.update(commitment_months=24)) == only
    assert changed_by(lambda: order.items.all().delete()) == only
    statement = "UPDATE orders_order SET question = '' WHERE id = %s"
    assert changed_by(lambda: run_sql(statement, order.pk)) == only
    buyer = Customer.objects.filter(pk=world.customer.pk)
    assert changed_by(lambda: buyer.update(name="Renamed")) == only
    assert changed_by(lambda: buyer.update(city="Not shown on an order")) == []
    assert changed_by(other.save) == []
    assert Change.objects.filter(record=order.reference).count() == 1


def test_so_do_changes_to_master_data_and_its_links(world, changed_by):
    staff, draft = world.staff, world.draft_prices()
    assert changed_by(lambda: staff.providers.add(world.other_provider), "users/") == [staff.pk]
    assert changed_by(staff.providers.clear, "users/") == [staff.pk]
    assert changed_by(lambda: draft.cells.update(value=1), "price-lists/") == [draft.pk]


def test_a_write_through_a_page_is_dated_at_once(world):
    order = world.submit()
    world.set_clock("2026-03-02 11:00")
    world.browser(world.staff).post(f"/orders/{order}/comment/", {"text": "Noted"})
    world.set_clock("2026-03-02 12:00")
    shown = world.api(world.staff).get(f"/api/v1/orders/{order}/").json()
    assert shown["updated_at"] == "2026-03-02T10:00:00Z"


def test_a_slow_transaction_is_not_missed(threaded_world):
    world = threaded_world
    order, api = world.submit(), world.api(world.staff)
    date_changes()

    def poll(since):
        try:
            page = api.get("/api/v1/orders/", {"updated_since": since}).json()
            return page["as_of"], page["count"]
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as client:
        with transaction.atomic():
            world.set_clock("2026-03-02 11:00")
            Order.objects.filter(pk=order.pk).update(question="Begun at 11:00")
            world.set_clock("2026-03-02 11:30")
            as_of, count = client.submit(poll, "2026-03-02T10:30:00+01:00").result()
            assert count == 0
            world.set_clock("2026-03-02 12:00")
        assert client.submit(poll, as_of).result()[1] == 1
        date_changes()
        assert client.submit(poll, as_of).result()[1] == 1


def test_a_copy_kept_by_updated_since_stays_equal_to_a_fresh_one(world):
    api, copy, cursors = world.api(world.admin), {}, {}
    # The others are master data, which the steps below leave alone.
    lists = [
        reverse(name) for name, view in listing_viewsets().items() if view.lookup_field != "pk"
    ]
    # An invoice gets on it by the date alone.
    lists.remove("/api/v1/overdue/")

    def fetch(path, **query):
        page = api.get(path, query).json()
        records = {row["url"]: api.get(row["url"]).json() for row in page["results"]}
        for record in records.values():
            for name in FOLLOW_THE_DATE | ({"status"} if "balance" in record else set()):
                record.pop(name, None)
        return page["as_of"], records

    def synchronise():
        world.work()
        date_changes()
        world.set_clock((clock.now() + timedelta(seconds=1)).isoformat())
        fresh = {}
        for path in lists:
            cursors[path], changed = fetch(path, updated_since=cursors.get(path, "2000-01-01"))
            copy.update(changed)
            fresh |= fetch(path)[1]
        assert copy == fresh

    lines = LeasedLines(world)
    lines.file_plan()
    order = world.accepted()
    synchronise()
    service = world.deliver(order, "2026-04-30")
    world.bill("2026-05-04 09:00")
    synchronise()
    ticket = open_outage(actor=world.staff, services=[service], description="Cut").tickets.get()
    synchronise()
    world.restore(ticket, "2026-05-06 12:00")
    synchronise()
    world.change_agreement(credits_without_claim=True)
    world.bill("2027-01-04 09:00")
    synchronise()
    assert len(copy) > 8


@pytest.mark.parametrize("name", listing_viewsets())
def test_each_list_watches_the_related_rows_that_it_shows(name):
    view = listing_viewsets()[name]
    serializer = (view.detail_serializer_class or view.serializer_class)()
    model = serializer.Meta.model
    assert is_watched(model), f"Give {model.__name__} a `changes_with`."
    for field in serializer.fields.values():
        try:
            relation = model._meta.get_field(field.source)
        except FieldDoesNotExist:
            continue
        if relation.one_to_many or relation.many_to_many:
            is_sealed = f"{model.__name__}.{field.source}" in SEALED_WITH_THEIR_RECORD
            assert is_sealed or field.source in model.changes_with
