from decimal import Decimal

import pytest

from tests.support.buying import ROMA, Buyer, on_net
from tests.support.fibre import Fibre, line_answers
from tests.support.own_offers import OwnCarrier
from trunkline.core.errors import Refusal
from trunkline.offers.defined.editor.cells import plain_cells
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.quotes.pricing import price


def test_an_own_offer_prices_by_the_columns_of_the_address(world):
    buyer = Buyer(world)
    order = buyer.carrier.order(
        "on_net.line", {"site": {"street": "c.so ITALIA, 22", "city": "milano"}, "term": 12}
    )
    assert (order.one_off, order.monthly) == (Decimal("500.00"), Decimal("150.00"))
    assert str(order.label) == "Line: Corso Italia 22, 20122 Milano, 12"
    assert "Corso Italia 22, 20122 Milano = 250" in " ".join(map(str, order.lines[0].steps))


def test_a_postcode_with_a_dash_is_no_band(world):
    site = {"street": "Dluga 5", "postcode": "00950"}
    assert Buyer(world).carrier.order("on_net.line", {"site": site, "term": 12}).monthly == 150


def test_the_order_form_asks_about_a_doubtful_address(world):
    buyer = Buyer(world)
    url, browser = f"/orders/new/{buyer.agreement.pk}/on_net.line/", world.browser(world.orderer)
    typed = {"site.street": "Via Rome 1", "site.city": "Milano", "term": 12}
    context = browser.post(url, typed).context
    assert "pricing" not in context
    (guess,) = context["guesses"]
    assert browser.post(url, typed | guess.answers).context["pricing"].monthly == 100
    elsewhere = browser.post(url, typed | {"site.street": "Via Roma 3"})
    assert "This address is not served." in elsewhere.text


def test_a_zone_without_a_price_keeps_the_offer_from_being_published(world):
    tree = on_net()
    tree["tables"]["served"]["rows"].append(["Via Nuova 9", "20123", "Milano", "C", "5"])
    with pytest.raises(Refusal, match="no row for C"):
        OwnCarrier(world).publish(tree)


@pytest.mark.parametrize(
    ("table", "message"), [("fees", "three key columns"), ("nowhere", "There is no table")]
)
def test_the_list_must_be_a_table_of_addresses(world, table, message):
    tree = on_net()
    tree["products"]["line"]["questions"]["site"]["served_by"] = table
    with pytest.raises(Refusal, match=message):
        OwnCarrier(world).publish(tree)


def test_addresses_pasted_into_the_editor_stay_as_they_are():
    rows = [["Street", "Postcode", "City", "Zone"], ["12-14 High St", "00-950", "Łódź", "A"]]
    rows += [["8 rue du 11 novembre", "01000", "Bourg", "B"]]
    assert plain_cells(rows, (), "", "EUR") == rows


def test_a_typed_address_finds_its_eligible_site(world):
    fibre = Fibre(world)
    trunk = fibre.trunk()

    def priced(address, city="AGEN"):
        answers = line_answers(trunk, site="", address=address, postcode="47000", city=city)
        return price(fibre.agreement, PRODUCTS["fibre.line"], answers)

    found = priced("3, av inventee")
    assert (found.one_off, found.monthly, found.plan.awaits_price) == (2000, 280, False)
    doubtful = priced("3 rue Inventée")
    assert doubtful.plan.awaits_price
    assert [guess.answers for guess in doubtful.plan.guesses] == [{"site": "AGEN"}]
    assert not priced("5 avenue Inventée").plan.guesses
    fibre.site.is_active = False
    fibre.site.save()
    assert priced("3 avenue Inventée").plan.awaits_price


def test_a_saved_site_fills_in_the_form_and_brings_its_contact(world):
    buyer = Buyer(world)
    site = {
        "customer": world.customer.pk,
        "name": "Shop",
        **ROMA,
        "contact": "Ugo",
        "phone": "02 1",
    }
    api = world.api(world.orderer)
    assert api.post("/api/v1/sites/", site).status_code == 201
    assert "name" in api.post("/api/v1/sites/", site | {"name": "SHOP"}).json()["error"]["fields"]
    page = world.browser(world.orderer).get(
        f"/orders/new/{world.agreement.pk}/leased_lines.point_to_point/"
    )
    assert page.context["target"].saved_sites()["menus"]["ends.1.address"] == [
        {"ends.1.address": "Via Roma 1", "ends.1.city": "Milano", "ends.1.contact": "Ugo, 02 1"}
    ]
    assert (
        buyer.carrier.order("on_net.line", {"site": ROMA, "term": 12}).site_contact == "Ugo, 02 1"
    )


def test_ordering_again_starts_from_the_earlier_answers_but_not_its_vlan(world):
    fibre = Fibre(world)
    order = fibre.submit("line", line_answers(fibre.trunk(), sla_plus=True))
    url = f"/orders/new/{fibre.agreement.pk}/fibre.line/?like={order}"
    browser = world.browser(world.orderer)
    assert url in browser.get(order.get_absolute_url()).text
    initial = browser.get(url).context["form"].initial
    assert (initial["sla_plus"], initial["site"], initial.get("svlan")) == (True, "AGEN", None)
    assert world.browser(world.rival).get(url).status_code == 404
