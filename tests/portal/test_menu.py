import re

import pytest
from django.urls import reverse
from lxml import html

from tests.portal.api.test_parity import routes
from trunkline.web.pages import ListPage


def links(response, path):
    return {
        a.get("href"): a.text_content().strip() for a in html.fromstring(response.text).xpath(path)
    }


def menu(browser, url="/"):
    return links(browser.get(url), "//nav[@id='menu']//a")


def current(browser, url):
    return list(links(browser.get(url), "//nav[@id='menu']//a[@aria-current]").values())


def test_no_menu_is_long_and_every_list_is_a_tab_or_on_a_hub(world, things):
    auditor = world.person("auditor", "auditor", provider=world.provider)
    for user in (world.viewer, world.account_admin, world.staff, auditor, world.admin):
        browser = world.browser(user)
        entries = menu(browser)
        assert 6 <= len(entries) <= 12
        reached = set(entries)
        for url in entries:
            reached |= {*links(browser.get(url), "//main//nav[contains(@class, 'tabs')]/a")}
            reached |= {*links(browser.get(url), "//*[contains(@class, 'hub')]//a")}
        assert [url for url in reached if browser.get(url).status_code != 200] == []
    lists = {
        reverse(name)
        for name, view in routes()
        if issubclass(getattr(view, "view_class", object), ListPage) and name != "fleet-sims"
    }
    # Nothing is metered here. The others are reached from the bell and the page of webhooks.
    lists -= {"/metered-months/", "/notifications/"}
    assert {url for url in lists - reached if not re.match("/webhooks/.", url)} == set()


@pytest.mark.parametrize(
    ("duty", "own"),
    [
        ("sales", "Deals and renewals"),
        ("delivery", "Delivery"),
        ("faults", "Faults"),
        ("billing", "Billing"),
    ],
)
def test_staffs_menu_follows_their_duties(world, duty, own):
    world.staff.duties = [duty]
    world.staff.save()
    shown = set(menu(world.browser(world.staff)).values())
    assert shown & {"Deals and renewals", "Delivery", "Faults", "Billing"} == {own}


def test_the_menu_marks_the_place_of_a_tab_and_of_a_record(world):
    staff, customer, order = world.browser(world.staff), world.browser(world.viewer), world.submit()
    assert current(staff, "/tasks/board/") == ["Delivery"]
    assert current(staff, order.get_absolute_url()) == ["Orders and quotes"]
    assert (current(staff, "/adjustments/"), current(customer, "/adjustments/")) == (
        ["Billing"],
        ["Invoices"],
    )
    assert current(customer, "/studies/") == ["Offers"]
