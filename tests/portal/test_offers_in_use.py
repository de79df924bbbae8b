"""An installation shows nothing of the offers that it does not use."""

import re
from io import BytesIO
from zipfile import ZipFile

from django.urls import reverse

from tests.support.reading import page_text, pages_of_the_menu
from trunkline.accounts.models import Provider, User

OTHERS = re.compile(r"fibre|interconnect|mobile|\bSIMs?\b|eligible site|\bPOPs?\b", re.IGNORECASE)
FORMS = ["/agreements/new/", "/closing-days/new/", "/search/?q=a"]


def mentions(world, user, *more):
    browser = world.browser(user)
    menu = pages_of_the_menu(browser)
    # That page offers the starters, of which one is dark fibre.
    menu = [url for url in menu if url != "/own-offers/"]
    pages = {url: page_text(browser.get(url)) for url in [*menu, *more]}
    return {url: found[0] for url, text in pages.items() if (found := OTHERS.search(text))}


def test_no_page_of_the_menu_names_another_offer(world):
    assert {"/calculators/", "/price-lists/", "/imports/"} <= set(mentions(world, world.admin))
    Provider.objects.update(offers=["leased_lines"])
    assert mentions(world, world.admin, *FORMS) == {}
    assert mentions(world, world.orderer) == {}


def test_import_templates_keep_to_the_offers_in_use(world):
    Provider.objects.update(offers=["leased_lines"])
    for kind in ("customers", "services"):
        response = world.api(world.admin).get(f"/api/v1/import-kinds/{kind}/template/")
        book = ZipFile(BytesIO(b"".join(response.streaming_content)))
        text = book.read("xl/workbook.xml") + book.read("xl/sharedStrings.xml")
        assert not re.search(r"[Ff]ibre|[Ii]nterconnect", text.decode())


def test_what_is_hidden_still_answers_and_what_is_agreed_stays_shown(world):
    Provider.objects.update(offers=["interconnect"])
    browser = world.browser(world.admin)
    listed = browser.get("/calculators/").text
    assert ("leased_lines.quote" in listed, "/mobile." in listed) == (True, False)
    assert browser.get(reverse("import-add", args=["eligible_sites"])).status_code == 200
    assert world.api(world.admin).get("/api/v1/price-lists/?offer=mobile").json()["results"]


def test_the_first_steps_ask_what_is_sold(world):
    User.objects.filter(customer__isnull=False).update(role="applicant")
    browser, url = world.browser(world.admin), f"/providers/{world.provider.pk}/offers/"
    assert url in browser.get("/").text
    assert "Tick at least one." in page_text(browser.post(url, {}))
    home = browser.post(url, {"sells_own_offers": "on"}, follow=True)
    assert "Say what you sell Done Enter your own offer" in page_text(home)
    assert not world.settled(world.provider).sells("fibre")
