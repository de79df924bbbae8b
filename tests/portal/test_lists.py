import pytest
from django.template import Context, Template
from django.urls import reverse

from tests.support.endpoints import routes
from tests.support.world import party
from trunkline.accounts.models import Customer, User
from trunkline.orders.models import Order
from trunkline.orders.ordering import tables
from trunkline.web.pages import ListPage

pytestmark = pytest.mark.both_databases

BY_THE_LIBRARY = Template(
    "{% for row in table.paginated_rows %}<tr>{% for column, cell in row.items %}"
    '<td data-label="{{ column.header }}" {{ column.attrs.td.as_html }}>{{ cell }}</td>'
    "{% endfor %}</tr>{% endfor %}"
)


def test_every_lists_rows_are_those_that_django_tables2_would_write(world, things):
    world.submit(customer_reference="<b>'PO' & \"co\"</b>")
    client, compared = world.browser(world.admin), set()
    for name, view in routes():
        if issubclass(getattr(view, "view_class", object), ListPage) and name.endswith("-list"):
            table = client.get(reverse(name)).context["table"]
            expected = BY_THE_LIBRARY.render(Context({"table": table}))
            assert table.body().replace("\n", "") == expected.replace("\n", ""), name
            compared |= {name} if expected else set()
    assert compared >= {"order-list", "service-list", "ticket-list", "invoice-list", "user-list"}


def test_a_search_finds_a_customers_name_however_many_share_it(world, monkeypatch):
    ours, theirs = world.submit(), world.submit(by=world.rival, customer_reference="For a buyer")
    world.agree(party(Customer, "Buyers"))

    def found(words, user=world.staff):
        rows = world.api(user).get("/api/v1/orders/", {"q": words}).json()["results"]
        return [row["reference"] for row in rows]

    for limit in (500, 1):
        monkeypatch.setattr(tables, "MOST_AGREEMENTS_LISTED", limit)
        assert found("BUYER") == [theirs.reference, ours.reference]
        assert found("buyer rival") == found("buyer", world.rival) == [theirs.reference]
        assert found("nobody") == []


def test_staff_see_every_providers_orders_only_if_they_serve_them_all(world):
    placed, _draft = world.submit(), world.submit("draft")

    def seen_by_staff_of(*providers):
        world.other_staff.providers.set(providers)
        return list(Order.visible_to(User.objects.get(pk=world.other_staff.pk)))

    assert seen_by_staff_of(world.provider, world.other_provider) == [placed]
    assert seen_by_staff_of(world.other_provider) == seen_by_staff_of() == []


def test_a_yes_or_no_column_has_the_heading_that_it_was_given(world):
    table = world.browser(world.admin).get(reverse("exchange-list")).context["table"]
    assert table.columns["is_active"].header == "Offered"
