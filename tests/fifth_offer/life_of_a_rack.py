"""The fifth offer through the portal's own pages. `test_fifth_offer.py` runs this file."""

import re
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from tests.support.own_offers import OwnCarrier
from tests.support.reading import page_text, pdf_text
from tests.support.world import rome
from trunkline.accounts.models import Agreement
from trunkline.billing.models import Document
from trunkline.offers.defined.document.yaml_text import read_yaml
from trunkline.orders.models import Order
from trunkline.sla.models import Penalty, Ticket

RACK = {"size": "full", "nameplate": "Invented Ltd"}


def post(world, user, url, **form):
    response = world.browser(user).post(url, form)
    assert response.status_code == 302, page_text(response)[-1500:]
    world.work()
    return response.url


def act(world, user, subject, action, **form):
    post(world, user, f"{subject.get_absolute_url()}{action}/", **form)
    subject.refresh_from_db()


def text_of(world, user, url):
    return page_text(world.browser(user).get(url, follow=True))


@pytest.fixture
def agreement(world):
    parties = {"provider": world.provider.pk, "customer": world.customer.pk}
    terms = {"offer_key": "racks", "reference": "R-1", "starts_on": "2026-01-01"}
    post(world, world.admin, "/agreements/new/", **parties, **terms, vat_treatment="standard")
    return Agreement.objects.get(offer_key="racks")


@pytest.fixture
def quote(world, agreement):
    post(world, world.orderer, f"/orders/new/{agreement.pk}/racks.rack/", intent="quote", **RACK)
    return Order.objects.get()


@pytest.fixture
def rack(world, quote):
    """Ordered on 2 March, so due on the 12th, and handed over five days late."""
    post(world, world.orderer, f"{quote.get_absolute_url()}edit/", intent="order", **RACK)
    act(world, world.staff, quote, "accept")
    world.at("2026-03-17 15:00")
    act(world, world.staff, quote, "deliver", delivered_on="2026-03-17")
    return quote.items.get().service


def power_cut(world, rack, start, end):
    world.at(start)
    post(world, world.orderer, "/tickets/new/", service=rack.reference, description="Dark")
    ticket = Ticket.objects.latest("pk")
    world.at(end)
    act(world, world.staff, ticket, "restore", cause="power", diagnosis="A fuse")
    act(world, world.orderer, ticket, "confirm")
    return ticket


def test_it_quotes(world, quote):
    assert "Nowhere Data Centre" in text_of(world, world.orderer, "/orders/new/")
    assert (quote.status, quote.one_off, quote.monthly) == ("quoted", 400, 300)
    assert "Full rack: 300.00" in text_of(world, world.orderer, quote.get_absolute_url())
    answer = world.api(world.orderer).post(
        "/api/v1/rules/racks.quote/", {"size": "quarter"}, format="json"
    )
    assert answer.json()["result"]["monthly"] == "90.00"


def test_it_delivers_and_owes_for_being_late(world, quote, rack):
    assert (quote.due_on, rack.committed_until) == (date(2026, 3, 12), date(2027, 3, 16))
    assert "Invented Ltd" in text_of(world, world.orderer, rack.get_absolute_url())
    # 5 days x 2% of 300.
    assert quote.penalties.get().amount == 30


def test_it_keeps_the_repair_clock_and_the_year(world, rack):
    ticket = power_cut(world, rack, "2026-04-04 22:00", "2026-04-05 08:00")
    assert (ticket.due_at, ticket.penalties.get().amount) == (rome("2026-04-05 02:00"), 30)
    world.at("2027-01-01 00:00")
    # 10 of 8,760 hours leave 99.89%, which costs 50% of 300.
    assert Penalty.objects.get(kind="availability").amount == 150


def test_it_bills_and_credits_the_penalty(world, quote, rack):
    penalty = quote.penalties.get()
    act(world, world.orderer, penalty, "claim")
    act(world, world.staff, penalty, "approve")
    world.bill("2026-04-01 09:00")
    invoice = Document.objects.get(kind="invoice")
    # 400 + 300 x 15 / 31 = 545.16, and 22% VAT of 119.94.
    assert (invoice.net, invoice.total) == (Decimal("545.16"), Decimal("665.10"))
    assert (invoice.due_on, invoice.item.balance) == (date(2026, 4, 21), Decimal("635.10"))
    page = world.browser(world.orderer).get(invoice.get_absolute_url())
    pdf = world.browser(world.orderer).get(re.search(r'"(/printouts/[^"]+)"', page.text)[1])
    assert "Full rack" in pdf_text(pdf.getvalue())


def test_it_is_on_home_in_the_menu_in_search_and_in_the_schema(world, rack):
    home = world.browser(world.orderer).get("/")
    assert "Your racks" in page_text(home)
    assert 'href="/racks/"' in home.text
    assert 'href="/racks/"' not in world.browser(world.rival).get("/").text
    assert rack.reference in text_of(world, world.orderer, "/racks/")
    assert rack.reference not in text_of(world, world.rival, "/racks/")
    api = world.api(world.orderer)
    assert "Racks" in [card["title"] for card in api.get("/api/v1/search/?q=buyer").json()]
    assert "nameplate" in api.get("/api/v1/schema/").text


def test_the_pages_that_every_offer_shares_open_with_its_records(world, quote, rack):
    ticket = power_cut(world, rack, "2026-04-04 22:00", "2026-04-05 08:00")
    world.bill("2026-05-04 09:00")
    for user in (world.orderer, world.admin):
        menu = world.browser(user).get("/").context["menu"]()
        urls = [entry["url"] for _title, entries in menu for entry in entries]
        records = [quote, rack, ticket, rack.agreement, quote.price_list, *Penalty.objects.all()]
        urls += ["/tickets/new/", "/calculators/racks.quote/"]
        for url in [*urls, *(each.get_absolute_url() for each in records)]:
            assert world.browser(user).get(url, follow=True).status_code == 200, url


@pytest.mark.parametrize("size", ["quarter", "full"])
def test_written_as_data_it_gives_the_same_figures(world, agreement, size):
    own = OwnCarrier(world)
    own.publish(read_yaml((Path(__file__).parent / "racks.yaml").read_text()).tree)
    answers = RACK | {"size": size}
    post(world, world.orderer, f"/orders/new/{agreement.pk}/racks.rack/", intent="order", **answers)
    orders = [Order.objects.get(), own.order("data_racks.rack", answers)]
    racks = [own.deliver(order, "2026-03-17") for order in orders]
    faults = [
        own.fault(rack, "2026-04-04 22:00", "2026-04-05 08:00", cause=cause)
        for rack, cause in zip(racks, ("power", "provider"), strict=True)
    ]
    world.bill("2027-01-02 09:00")

    coded, data = (
        {
            "price": (order.one_off, order.monthly),
            "dates": (order.due_on, rack.committed_until, fault.due_at),
            "penalties": sorted(rack.penalties.values_list("kind", "amount")),
            "billed": own.billed(rack),
        }
        for order, rack, fault in zip(orders, racks, faults, strict=True)
    )
    assert len(coded["penalties"]) == 3
    assert data == coded
