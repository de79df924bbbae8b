"""Own offers through the pages, the API and spreadsheets that all offers share."""

from decimal import Decimal

import pytest

from tests.support.importing import Sent
from tests.support.moving_in import sheet
from tests.support.own_offers import RACK, SMALLEST, masts
from tests.support.reading import pdf_text
from trunkline.activity.models import Printout
from trunkline.catalog.queries import price_list_on
from trunkline.orders.models import Order, Service
from trunkline.sla.models import Ticket

QUESTIONS = {
    "height": {
        "type": "number",
        "min": "1",
        "max": "60",
        "label": {"en": "Height", "fr": "Hauteur"},
    },
    "lit": {"type": "flag", "default": "true"},
    "colour": {"type": "choice", "choices": {"R": "Red", "W": "White"}, "when": "lit"},
    "copy": {"type": "text", "label": "<b>{Name}</b> 100%"},
    "site": {"type": "address"},
    "wanted": {"type": "date", "optional": "true", "min": "date + 10"},
}
LINES = {
    "rent": {
        "billed": "monthly",
        "amount": "height * 2.50",
        "label": {"en": "Rent", "fr": "Loyer"},
    },
    "light": {"billed": "yearly", "amount": "120", "when": "lit"},
}
DETAILS = {"copy": "North", "site.street": "1 Hill Road", "site.city": "Ely"}


@pytest.fixture
def form(world, own):
    own.publish(masts({"questions": QUESTIONS, "lines": LINES}))
    browser, url = (
        world.browser(world.orderer),
        f"/orders/new/{own.agreement('masts').pk}/masts.mast/",
    )
    return lambda **typed: browser.post(url, typed)


def test_the_form_prices_as_one_types_and_hides_what_does_not_apply(form):
    assert "<li><strong>Colour</strong></li>" in form(height=40).text
    lit = form(height=40, colour="R").text
    assert 'data-total="monthly">£100.00' in lit
    assert 'data-total="yearly">£120.00' in lit
    unlit = form(height=40, lit="False", colour="R").text
    assert '"hidden": ["colour"]' in unlit
    assert 'data-total="yearly"' not in unlit
    assert "The offer has from 1 to 60." in form(height=61, colour="R").text
    assert (
        "The offer has 12 Mar 2026 or more." in form(height=1, colour="R", wanted="2026-03-11").text
    )


def test_a_quote_can_do_without_details_and_an_order_cannot(form):
    assert form(height=40, colour="R", intent="quote").status_code == 302
    refused = form(height=40, colour="R", intent="order")
    assert refused.context["form"].errors.keys() == {"copy", "site.street"}
    assert "&lt;b&gt;{Name}&lt;/b&gt; 100%" in refused.text
    assert form(height=40, lit="False", intent="order", **DETAILS).status_code == 302
    assert Order.objects.get(status="received").items.get().specification["answers"] == {
        "height": 40,
        "lit": False,
        "copy": "North",
        "site": {"street": "1 Hill Road", "city": "Ely"},
    }


def test_an_order_is_shown_in_each_readers_language_and_printed_with_its_yearly_line(world, form):
    form(height=40, colour="W", intent="order", **DETAILS)
    order, browser = Order.objects.get(), world.browser(world.viewer)
    assert str(order.label) == "Mast: White, 1 Hill Road, Ely"
    french = browser.get(order.get_absolute_url(), headers={"Accept-Language": "fr"}).text
    assert "Loyer" in french
    assert "Hauteur" in french
    printed = Printout.objects.get().html
    assert printed.count("£120.00") == 2
    assert "&lt;b&gt;{Name}" in printed


def test_the_api_orders_by_the_products_own_schema(world, own):
    own.sell("colocation")
    api = world.api(world.orderer)
    (rack,) = [
        each for each in api.get("/api/v1/products/").json() if each["product"] == "colocation.rack"
    ]
    schema = rack["answers_schema"]
    assert (schema["required"], schema["properties"]["term"]["enum"]) == (list(RACK), [12, 24, 36])

    request = {"product": "colocation.rack", "answers": RACK}
    assert api.post("/api/v1/orders/price/", request).json()["monthly"] == "672.00"
    assert api.post("/api/v1/orders/", request | {"intent": "order"}).status_code == 201
    refused = api.post("/api/v1/orders/price/", request | {"answers": RACK | {"power_kw": "2.2"}})
    assert (refused.status_code, list(refused.json()["error"]["fields"])) == (422, ["power_kw"])
    assert world.api(world.rival).post("/api/v1/orders/price/", request).status_code == 422


def test_the_fault_form_offers_the_severities_of_the_chosen_service(world, own):
    own.sell("colocation")
    rack, browser = own.service("colocation.rack", RACK), world.browser(world.orderer)
    assert "Critical" not in browser.get("/tickets/new/").text
    assert (
        '<option value="critical">Critical'
        in browser.get("/tickets/new/", {"service": rack.reference}).text
    )
    report = {"service": rack.reference, "description": "Dark", "severity": "critical"}
    answer = world.api(world.orderer).post("/api/v1/tickets/", report).json()
    assert (answer["severity"], answer["due_at"]) == ("critical", "2026-03-02T10:30:00Z")
    assert "Critical" in browser.get(Ticket.objects.get().get_absolute_url()).text


def test_a_calculator_has_a_form_for_each_product(world, own):
    own.sell("colocation")
    browser = world.browser(world.viewer)
    typed = {"for": "cross_connect", "answers.medium": "fibre", "answers.count": 5}
    # Five cables at 56.50.
    assert "€282.50" in browser.get("/calculators/colocation.quote/", typed).text
    typed |= {
        "severity": "major",
        "opened_at": "2026-03-02T10:00",
        "restored_at": "2026-03-02T19:00",
    }
    assert "€9.42" in browser.get("/calculators/colocation.repair/", typed).text
    assert browser.get("/calculators/colocation.usage/").status_code == 200


def test_the_tariff_sheet_states_the_clauses_in_words(world, own):
    own.sell("ethernet")
    version, browser = price_list_on("ethernet", world.agreement.today), world.browser(world.viewer)
    page = browser.get(version.get_absolute_url(), follow=True).text
    assert "The greater of 30.00 and 15% of Base fee; only if Repair class = plus" in page
    assert "Term: 24 months" in page
    text = pdf_text(browser.get(f"/price-lists/{version.pk}/sheet/pdf/").getvalue())
    assert "Seller" in text
    assert "1,400.00" in text


def test_orders_come_from_a_spreadsheet_by_names_or_labels(world, own):
    agreement = own.sell("colocation")
    rows = [
        {
            "Reference": "A-1",
            "Dimensione": "Rack intero",
            "racks": "1",
            "Power for each rack": "2,5 kW",
            "TERM": "12 months",
        },
        {
            "Reference": "A-2",
            "Dimensione": "half",
            "racks": "3",
            "Power for each rack": "1",
            "TERM": "12",
        },
    ]
    more = {"by": world.orderer, "agreement": agreement.pk}
    assert Sent(world, "colocation.rack", sheet(*rows), **more).problems == {
        (3, "racks"): "The offer has from 1 to 2. (§2)"
    }
    Sent(world, "colocation.rack", sheet(rows[0]), **more).step("confirm")
    # 548.50 + 2.5 x 61.75.
    assert Order.objects.get().monthly == Decimal("702.88")


class TestMovingIn:
    def moved(self, world, agreement, *rows):
        common = {
            "contract": agreement.reference,
            "started_on": "2025-06-01",
            "billed_up_to": "2026-02-28",
        }
        return Sent(world, "services", sheet(*(common | row for row in rows)))

    def test_a_line_names_its_port_by_the_former_reference(self, world, own):
        line = {
            "reference": "L1",
            "product": "Lien",
            "port": "p1",
            "speed": "100",
            "zone": "a",
            "term": "24",
        }
        agreement = own.sell("ethernet")
        assert self.moved(world, agreement, line).problems == {
            (2, "port"): "Neither the file nor the agreement has such a service."
        }
        self.moved(
            world, agreement, line, {"reference": "P1", "product": "port", "port_speed": "1g"}
        ).step("confirm")
        line, port = (
            Service.objects.get(product_key=f"ethernet.{key}") for key in ("line", "port")
        )
        assert (line.monthly, str(line.committed_until)) == (Decimal("243.50"), "2027-05-31")
        assert line.latest_version.specification["answers"]["port"] == port.reference

    def test_an_agreed_price_is_indexed_and_is_what_leaving_costs(self, world, own):
        route = {"reference": "R", "area": "metro", "length_m": "3050", "pairs": "1", "term": "36"}
        agreed = {"monthly_fee": "200", "committed_until": "2027-02-28"}
        self.moved(world, own.sell("dark_fibre"), route | agreed).step("confirm")
        world.at("2027-01-01 09:00")
        route = Service.objects.get()
        # 188.42 x 311.64 / 306.13, and 11.58 x 19.16 / 18.82; then 60% of that for February.
        assert (route.monthly, own.notice(route, "2027-01-31").one_off) == (
            Decimal("203.60"),
            Decimal("122.16"),
        )


def test_the_api_checks_drafts_publishes_and_exports(world):
    api, url = world.api(world.admin), "/api/v1/own-offers/"
    slip = {"yaml": SMALLEST.replace("height * 2", "hieght * 2")}
    review = api.post("/api/v1/own-offer-checks/", slip).json()
    assert (
        review["can_be_published"],
        review["faults"][0]["line"],
        review["faults"][0]["columns"],
    ) == (False, 14, [0, 6])
    assert api.post(url, slip).json()["error"]["message"].startswith("Line 14")
    assert api.put(f"{url}masts/draft/", slip).json()["has_draft"]
    assert api.post(f"{url}masts/publish/", {}).status_code == 400

    api.post(url, {"yaml": SMALLEST})
    published = api.post(f"{url}masts/publish/", {"valid_from": "2026-04-01"}).json()
    assert (published["draft"], published["versions"][0]["valid_from"]) == (None, "2026-04-01")
    assert "amount: height * 2.50" in published["yaml"]
    assert api.post(url, {"starter": "ethernet", "publish": True}).status_code == 201
    assert [each["key"] for each in api.get(url).json()] == ["ethernet", "masts"]


def test_only_customers_with_an_agreement_can_work_out_its_prices(world, own):
    own.publish(masts())
    question = {"product": "mast", "answers": {"height": 40}}
    for user, is_open in ((world.orderer, True), (world.staff, True), (world.rival, False)):
        api, browser = world.api(user), world.browser(user)
        assert ("100.00" in api.post("/api/v1/rules/masts.quote/", question).text) == is_open
        assert ("masts.quote" in api.get("/api/v1/rules/").text) == is_open
        assert ("Masts" in browser.get("/calculators/").text) == is_open
        assert browser.get("/calculators/masts.quote/").status_code == (200 if is_open else 404)
