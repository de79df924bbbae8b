"""Two people edit one thing. The second is told, and no change is lost unseen."""

import re
from functools import partial
from html import unescape

import pytest

from tests.support.leased_lines import LeasedLines
from tests.support.reading import at_once, page_text
from tests.support.world import circuit
from trunkline.catalog.queries import tariff_of

CONFLICT = "Someone changed this after you opened it"


class Tab:
    """A page with a form, which keeps its fields from one answer to the next as a browser does."""

    def __init__(self, world, user, url):
        self._browser, self._url = world.browser(user), url
        self._take(self._browser.get(url))

    def save(self, **changes):
        """What the page says, or None if it saved and moved on."""
        answer = self._browser.post(self._url, self.fields | changes)
        if answer.status_code == 302:
            return None
        self._take(answer)
        return page_text(answer)

    def _take(self, page):
        values = {field.name: field.value() for field in page.context["form"]}
        hidden = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
        self.fields = {name: value for name, value in values.items() if value not in (None, False)}
        self.fields |= {name: unescape(value) for name, value in hidden}


def test_master_data_keeps_the_first_change_and_what_the_second_typed(world):
    colleague = world.person("admin2", "admin")
    url = world.customer.get_absolute_url()
    first, second = Tab(world, world.admin, url), Tab(world, colleague, url)
    assert first.save(city="Pisa") is None
    assert CONFLICT not in second.save(email="not an address")
    assert f"{CONFLICT} (City)" in second.save(email="new@buyer.example")
    customer = world.settled(world.customer)
    assert (customer.city, customer.email) == ("Pisa", "office@buyer.example")
    assert second.save(city="Pisa") is None
    assert (world.settled(customer).city, customer.email) == ("Pisa", "new@buyer.example")


def test_a_change_of_providers_counts(world):
    url = world.staff.get_absolute_url()
    first, second = (Tab(world, world.admin, url) for _ in "12")
    assert first.save(providers=[world.other_provider.pk]) is None
    assert f"{CONFLICT} (Providers)" in second.save(name="Renamed")


def test_a_draft_order(world):
    draft = world.submit("draft")
    url = f"/orders/{draft}/edit/"
    first, second = Tab(world, world.orderer, url), Tab(world, world.account_admin, url)
    assert first.save(intent="draft", **{"ends.0.city": "Aosta"}) is None
    assert CONFLICT in second.save(intent="order")
    assert (world.settled(draft).status, draft.answers["ends"][0]["city"]) == ("draft", "Aosta")
    assert second.save(intent="order") is None
    # A second click is the same order, not a conflict.
    assert second.save(intent="order") is None
    assert world.settled(draft).status == "received"


def test_a_price_table_conflicts_only_in_a_cell_that_both_changed(world):
    draft = world.draft_prices()
    url = f"/price-lists/{draft.pk}/tables/activation_up_to_3m/"
    first, second, third = (Tab(world, world.admin, url) for _ in "123")
    one, other, *_rest = (name for name in first.fields if name.endswith(".1y"))
    assert first.save(**{one: "11"}) is None
    assert second.save(**{other: "22"}) is None
    assert CONFLICT in third.save(**{one: "33"})
    value = partial(tariff_of(draft).value, "activation_up_to_3m")
    assert [value(*name.rsplit(".", 1)) for name in (one, other)] == [11, 22]


def test_an_action_that_edits_conflicts_only_in_its_own_fields(world):
    ticket = world.fault(world.service(), "2026-04-13 09:00", "2026-04-13 12:00")
    url = f"{ticket.get_absolute_url()}correct/"
    first, second = Tab(world, world.staff, url), Tab(world, world.admin, url)
    world.browser(world.orderer).post(f"{ticket.get_absolute_url()}comment/", {"text": "Thanks"})
    assert first.save(restored_at="2026-04-13T11:00", reason="By the log") is None
    assert CONFLICT in second.save(reported_at="2026-04-13T08:00", reason="By phone")
    assert world.settled(ticket).restored_at.hour == 9


@pytest.mark.parametrize("kind", ["customer", "user", "order", "price table"])
def test_the_api_refuses_a_write_whose_etag_is_stale(world, kind):
    api, method, tail = world.api(world.admin), "patch", ""
    if kind == "customer":
        url, bodies = f"customers/{world.customer.pk}/", [{"city": "Pisa"}, {"city": "Bari"}]
    elif kind == "user":
        url = f"users/{world.staff.pk}/"
        bodies = [{"providers": [world.other_provider.pk]}, {"name": "Other"}]
    elif kind == "order":
        api, method, url = world.api(world.orderer), "put", f"orders/{world.submit('draft')}/"
        bodies = [{"intent": "draft", "answers": circuit(term_years=years)} for years in (2, 3)]
    else:
        url, tail = f"price-lists/{world.draft_prices().pk}/", "tables/activation_up_to_3m/"
        bodies = [{"figures": {"2m": {"1y": price}}} for price in ("900", "800")]
    url, write = f"/api/v1/{url}", getattr(api, method)
    read = {"If-Match": api.get(url)["ETag"]}
    first = write(url + tail, bodies[0], headers=read | {"Idempotency-Key": "1"})
    second = write(url + tail, bodies[1], headers=read)
    assert (first.status_code, second.status_code) == (200, 409)
    assert second.json()["error"]["code"] == "conflict"
    assert api.get(url)["ETag"] == first["ETag"]
    assert write(url + tail, bodies[0], headers=read | {"Idempotency-Key": "1"}).status_code == 200
    assert (
        write(url + tail, bodies[1], headers={"If-Match": f"W/{first['ETag']}"}).status_code == 200
    )


def test_of_saves_at_the_same_moment_one_wins(threaded_world):
    world = threaded_world
    tabs = {city: Tab(world, world.admin, world.customer.get_absolute_url()) for city in "ABCD"}
    at_once(
        *(partial(tab._browser.post, tab._url, tab.fields | {"city": c}) for c, tab in tabs.items())
    )
    assert world.customer.history.filter(city__in=tabs).count() == 1


def test_patches_of_different_fields_at_the_same_moment_all_stay(threaded_world):
    world, url = threaded_world, f"/api/v1/customers/{threaded_world.customer.pk}/"
    changes = {"city": "Pisa", "street": "Via Nuova 2", "postcode": "56100", "province": "PI"}
    at_once(*(partial(world.api(world.admin).patch, url, {k: v}) for k, v in changes.items()))
    assert changes.items() <= world.api(world.admin).get(url).json().items()


def test_a_plan_that_is_filed_again(world):
    LeasedLines(world).file_plan()
    first, second = (
        Tab(world, each, "/plans/new/") for each in (world.orderer, world.account_admin)
    )
    assert first.save(**{"rows.0.count": 900}) is None
    assert CONFLICT in second.save(**{"rows.0.count": 800})
