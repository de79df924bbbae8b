"""Pages that say what is so, also after a reload, a double click or a job that still waits."""

import re
from datetime import date

from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.leased_lines import LeasedLines
from tests.support.mobile import Mobile
from tests.support.reading import page_text
from tests.support.world import LEASED_LINE
from trunkline.imports.models import Import
from trunkline.orders.delivery.operations import deliver


def test_each_time_has_its_zone(world):
    ticket, browser = world.report(world.service(), "2026-05-04 09:00"), world.browser(world.admin)
    assert "4 May 2026, 09:00 CEST" in page_text(browser.get("/tickets/"))
    assert "Times are in Europe/Rome." in page_text(browser.get(ticket.get_absolute_url()))
    history = page_text(browser.get(world.agreement.get_absolute_url()))
    assert re.search(r"2 Mar 2026, 09:00 UTC(?! UTC)", history)


def test_only_the_price_list_in_force_is_marked(world):
    coming = world.publish_prices("2026-04-01", None, None)
    browser = world.browser(world.viewer)

    def marked():
        table = browser.get("/price-lists/").context["table"]
        return [each.pk for each in table.data if each.pk in table.in_force]

    (former,) = marked()
    world.at("2026-04-01 00:10")
    browser = world.browser(world.viewer)
    assert marked() == [coming.pk] != [former]
    assert ">In force<" in browser.get(coming.get_absolute_url()).text
    assert ">In force<" not in browser.get(f"/price-lists/{former}/").text


def test_a_penalty_is_not_shown_as_it_was_before_the_delivery(world):
    order = world.accepted()
    world.at("2026-06-10 09:00")
    browser, url = world.browser(world.staff), order.get_absolute_url()
    deliver(actor=world.staff, order=order, delivered_on=date(2026, 5, 4))
    text = page_text(browser.get(url))
    assert "The penalty is being worked out." in text
    assert "Accruing" not in text
    world.work()
    assert "Claimable" in page_text(browser.get(url))


def test_sign_in_mail_is_from_the_provider(world, client):
    client.post("/accounts/reset/", {"email": world.orderer.email})
    world.work(mail=True)
    assert mail.outbox[-1].body.startswith("Hello from Seller!")


def test_sending_the_token_form_again_makes_no_second_token(world):
    browser = world.browser(world.viewer)
    answers = [browser.post("/profile/", {"name": "ERP"}) for _twice in range(2)]
    assert ["new-token" in each.text for each in answers] == [True, False]
    assert world.viewer.tokens.count() == 1


def test_a_double_click_sends_a_file_once(world):
    def send(code):
        file = SimpleUploadedFile("x.csv", f"code,name,latitude,longitude\n{code},X,45,9".encode())
        return browser.post(
            "/imports/new/exchanges/", {"file": file, "provider": world.provider.pk}
        ).url

    browser = world.browser(world.admin)
    assert send("A") == send("A") != send("B")
    assert Import.objects.count() == 2


def test_a_cost_centres_link_finds_no_other(world):
    mobile = Mobile(world)
    mobile.sims(
        {"holder": "Ada", "cost_centre": "IT"}, {"holder": "Rita", "cost_centre": "IT Nord"}
    )
    browser = world.browser(world.staff)
    page = browser.get(mobile.period("2026-03").get_absolute_url()).text
    (url,) = re.findall(r'href="([^"]+)">IT<', page)
    assert [each.holder for each in browser.get(url).context["table"].data] == ["Ada"]


def test_a_withdrawn_plan_shows_no_fee(world):
    lines, browser = LeasedLines(world), world.browser(world.viewer)
    plan = lines.file_plan()
    assert "Shortfall fee" in browser.get(plan.get_absolute_url()).text
    lines.act(world.orderer, plan, "withdraw")
    assert "Shortfall fee" not in browser.get(plan.get_absolute_url()).text


def test_the_forms_lead_to_protections_and_their_study(world):
    browser = world.browser(world.orderer)
    for product in (LEASED_LINE, "leased_lines.protection"):
        text = browser.get(f"/orders/new/{world.agreement.pk}/{product}/").text
        assert ("Protected access" in text, 'href="/studies/new/"' in text) == (True, True)
