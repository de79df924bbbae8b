"""A marker figure in each layer of prices reaches its owner, and nobody else."""

import re
from datetime import date
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.urls import reverse

from tests.portal.access import access_table
from tests.portal.test_access import visit
from tests.support.leased_lines import LeasedLines
from tests.support.own_offers import OwnCarrier, masts
from tests.support.sales import Sales
from tests.support.world import LEASED_LINE, party
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, Customer, Provider
from trunkline.accounts.operations.records import open_agreement
from trunkline.activity.models import Mail, Notification, Printout
from trunkline.catalog import operations as price_lists
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import price_list_on
from trunkline.imports.archives import archive_download
from trunkline.integrations.models import Delivery
from trunkline.web.api.openapi import views as schema

OF_PROVIDER, OF_AGREEMENT, OF_QUOTE = "731.19", "642.17", "553.13"
TABLE = "monthly_high_1y_up_to_3m"
CIRCUIT = {"circuit": "2m", "distance_km": "173"}


def markers_in(text):
    text = text.decode(errors="ignore") if isinstance(text, bytes) else text
    markers = (OF_PROVIDER, OF_AGREEMENT, OF_QUOTE)
    return {each for each in markers if re.search(each.replace(".", "[.,]"), text)}


def publish_own_list(world, offer, table, figures, day=None):
    source = price_list_on(offer, world.agreement.today)
    draft = price_lists.copy_to_draft(
        actor=world.admin, price_list=source, name="Ours", provider=world.provider
    )
    grid = draft.layout.grids[table]
    price_lists.set_figures(actor=world.admin, price_list=draft, grid=grid, figures=figures)
    price_lists.publish(
        actor=world.admin, price_list=draft, valid_from=day or world.agreement.today
    )
    world.work()
    return draft


def stranger_of(world, *offers):
    """A user of a customer of the other provider."""
    company = party(Customer, "Stranger")
    for key in offers:
        agreement = Agreement(
            provider=world.other_provider,
            customer=company,
            offer_key=key,
            reference=f"S-{key}",
            starts_on=date(2020, 1, 1),
        )
        open_agreement(actor=SYSTEM, record=agreement)
    return world.person("stranger", "account_admin", company)


def negotiate(world):
    """The provider's list prices co-location, the agreement access, and the quote transmission."""
    sales = Sales(world)
    own = publish_own_list(
        world, "leased_lines", TABLE, {"2m": {"colocated": Decimal(OF_PROVIDER)}}
    )
    sales.agree(line="access", amount=OF_AGREEMENT)
    quote = sales.draft()
    line = f"{quote.services.get().pk}:0:transmission"
    sales.act(world.staff, quote, "price-line", line=line, amount=OF_QUOTE)
    sales.act(world.staff, quote, "send")
    return own, quote, sales.service(quote, str(world.agreement.today))


def all_that_reaches(world, user, table, *more):
    """Every page, list, export and endpoint, the calculator and the live price, and their news."""
    client, api = world.browser(user), world.api(user)
    for name, access in table.items():
        for query in ("", "?export=csv") if not access.args else ("",):
            yield b"".join(visit(client, "GET", reverse(name, args=access.args) + query))
    for record in more:
        yield client.get(record.get_absolute_url()).content
        yield api.get(f"/api/v1{record.get_absolute_url()}").content
    for price_list in PriceList.objects.filter(offer_key="leased_lines"):
        for path in (f"tables/{TABLE}/", "export/csv/"):
            yield b"".join(client.get(f"{price_list.get_absolute_url()}{path}"))
    ends = [{"colocated": True}, {}]
    yield api.post(
        "/api/v1/rules/leased_lines.quote/", CIRCUIT | {"ends": ends}, format="json"
    ).content
    asked = {"product": LEASED_LINE, "answers": CIRCUIT | {"ends": ends, "interface": "g703"}}
    yield api.post("/api/v1/orders/price/", asked, format="json").content
    addresses = {user.email, user.customer.email} if user.customer else {user.email}
    yield from (mail.body for mail in Mail.objects.all() if addresses & set(mail.recipients))
    yield from (str(each.sentence) for each in Notification.objects.filter(user=user))
    yield from Printout.visible_to(user).values_list("html", flat=True)


@pytest.mark.slow
def test_each_layer_reaches_only_its_owner(world, things):
    stranger, table = stranger_of(world, "leased_lines"), access_table(world, things)
    del table["invitation-accept"]
    records = negotiate(world)
    world.bill("2026-07-01 09:00")

    def seen_by(user):
        return set().union(*map(markers_in, all_that_reaches(world, user, table, *records)))

    # The owner goes first, so that whatever is cached is theirs.
    assert seen_by(world.account_admin) == {OF_PROVIDER, OF_AGREEMENT, OF_QUOTE}
    assert seen_by(world.rival) == {OF_PROVIDER}
    assert seen_by(stranger) == set()
    assert seen_by(world.other_staff) == set()


def test_a_new_owner_learns_nothing_of_what_the_former_one_paid(world):
    lines = LeasedLines(world)
    Sales(world).made(
        "webhooks",
        world.rival,
        name="ERP",
        address="https://rival.example/hook",
        topics=["order", "service", "penalty", "other"],
    )
    _own, _quote, service = negotiate(world)
    ticket = world.report(service, "2026-04-27 09:00")
    transfer = lines.act(
        world.rival, lines.offer_transfer([service], world.rival_agreement, "2026-05-01"), "accept"
    )
    world.at("2026-05-01 00:00")
    world.restore(ticket, "2026-05-04 09:00")
    world.bill("2026-06-01 09:00")
    assert str(world.settled(service).monthly) == "3390.73"
    assert "€3,390.73 a month" in str(transfer.descriptions[0])
    penalty = world.settled(ticket).penalties.get()
    assert (penalty.agreement, str(penalty.monthly_fee)) == (world.rival_agreement, "3390.73")
    records = (service, transfer, transfer.order, ticket, penalty)
    found = all_that_reaches(world, world.rival, {}, *records)
    assert set().union(*map(markers_in, found)) == {OF_PROVIDER}
    archive = ZipFile(
        BytesIO(b"".join(archive_download(actor=world.admin, customer=world.rival_company)))
    )
    assert not markers_in(b"".join(map(archive.read, archive.namelist())))
    assert Delivery.objects.exists()
    assert not markers_in(str(list(Delivery.objects.values())))


def test_fibre_announces_a_providers_list_to_its_own_customers_only(world, fibre):
    stranger = stranger_of(world, "fibre")
    line = fibre.line(fibre.trunk(), commitment=36)
    figures = {"100": {"12": Decimal(OF_PROVIDER), "36": Decimal(250)}}
    publish_own_list(world, "fibre", "line", figures, date(2026, 7, 1))
    fibre.publish_prices("2026-08-01", "line", {"100": {"36": "200"}})
    notices = {
        user.username: [
            each["text"] for each in world.api(user).get("/api/v1/terms-notices/").json()["results"]
        ]
        for user in (world.orderer, stranger)
    }
    assert [markers_in(each) for each in notices["orderer"]] == [{OF_PROVIDER}]
    assert [markers_in(each) for each in notices["stranger"]] == [set()]
    # The offer's later list no longer reaches this provider's lines.
    world.at("2026-08-02 10:00")
    assert str(world.settled(line).monthly) == "250.00"


def test_a_providers_list_is_not_copied_for_another(world):
    own = publish_own_list(world, "leased_lines", TABLE, {"2m": {"access": Decimal(200)}})
    sales, path = Sales(world), f"price-lists/{own.pk}/copy"
    assert "another provider's" in sales.refused(
        path, world.admin, name="X", provider=world.other_provider.pk
    )
    assert sales.made(path, world.admin, name="X")["provider"] == world.provider.pk
    # 2 x 200.00 + 2,860.71.
    assert str(world.submit().monthly) == "3260.71"


def test_an_own_offer_is_unknown_to_those_who_neither_have_nor_sell_it(world):
    version = OwnCarrier(world).publish(masts(name="Zebrafish masts"))
    Provider.objects.filter(pk=world.other_provider.pk).update(offers=["fibre"])
    urls = (
        "/price-lists/",
        "/calculators/",
        "/api/v1/rules/",
        "/agreed-prices/",
    )

    def is_named_to(user):
        client = world.browser(user)
        return any(b"Zebrafish" in client.get(url).content for url in urls)

    assert [is_named_to(each) for each in (world.orderer, world.staff)] == [True, True]
    assert [is_named_to(each) for each in (world.rival, world.other_staff)] == [False, False]
    assert "masts" not in str(schema.openapi.__wrapped__())
    assert world.browser(world.other_staff).get(version.get_absolute_url()).status_code == 404
