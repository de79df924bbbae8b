"""Takeovers and changes of site holder (Allegato A §2.1)."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.back_office import BackOffice
from tests.support.leased_lines import charged
from tests.support.reading import page_text
from trunkline.core import clock
from trunkline.offers.leased_lines.rules.change import takeover_fee


@pytest.mark.parametrize(
    ("count", "fee"), [(100, "4545.00"), (101, "2295.73"), (400, "9092.00"), (401, "3528.80")]
)
def test_the_unit_price_that_the_number_reaches_applies_to_all(tariff, count, fee):
    assert takeover_fee(count, tariff).amount == Decimal(fee)


def test_a_takeover_moves_the_fees_and_none_of_the_past(world, lines, rpvd):
    service = world.service(customer_reference="Secret")
    ticket = world.fault(service, "2026-04-20 09:00", "2026-04-20 10:00")
    (old_invoice,) = world.bill("2026-05-04 09:00")
    transfer = lines.offer_transfer([service, rpvd], world.rival_agreement, "2026-06-16")
    assert lines.attempt(world.orderer, transfer, "accept").status_code == 403
    lines.act(world.rival, transfer, "accept")
    world.bill("2026-06-03 09:00")
    invoices = {invoice.agreement: invoice.net for invoice in world.bill("2026-07-03 09:00")}
    # Each pays half of June, line by line; the new owner also pays 2 x 45.45.
    half = Decimal("1695.38") + Decimal("994.34")
    assert invoices == {world.agreement: half, world.rival_agreement: half + Decimal("90.90")}
    assert world.settled(service).committed_until == date(2027, 4, 9)
    assert world.browser(world.orderer).get(service.get_absolute_url()).status_code == 404
    page = page_text(world.browser(world.rival).get(service.get_absolute_url()))
    assert [
        word for word in ("Secret", old_invoice.reference, ticket.reference) if word in page
    ] == []
    shown = world.api(world.rival).get(f"/api/v1{service.get_absolute_url()}").json()
    assert [version["valid_from"] for version in shown["versions"]] == ["2026-06-16"]
    assert world.api(world.rival).get("/api/v1/services/").json()["count"] == 7
    assert world.browser(world.rival).get(old_invoice.get_absolute_url()).status_code == 404


def test_a_takeover_needs_both_numbers_and_waits_for_open_orders(world, lines):
    service = world.service()
    body = lines.transfer_body([service], world.rival_agreement, "2026-06-01")
    assert "these two numbers" in lines.post("takeovers", body | {"vat_number": "IT1"}).text
    assert lines.post("takeovers", body, by=world.rival).status_code == 400
    transfer = lines.offer_transfer([service], world.rival_agreement, "2026-06-01")
    change = lines.order("interface", service, interface="v35")
    assert "still open" in lines.refusal(world.rival, transfer, "accept")
    lines.act(world.orderer, change, "cancel")
    lines.act(world.rival, lines.act(world.rival, transfer, "accept").order, "cancel")
    world.at("2026-06-02 10:00")
    assert (world.settled(transfer).status, world.settled(service).agreement) == (
        "declined",
        world.agreement,
    )


def test_staff_answer_a_takeover_for_the_new_owner_and_both_sides_read_it(world, lines):
    transfer = lines.offer_transfer([world.service()], world.rival_agreement, "2026-06-01")
    clerk, url, taker = BackOffice(world).clerk, transfer.get_absolute_url(), world.rival_company
    for step, for_whom in {"accept": taker, "decline": taker, "withdraw": world.customer}.items():
        assert f"acting for {for_whom}" in page_text(world.browser(clerk).get(f"{url}{step}/"))
    lines.act(clerk, transfer, "accept", received_by="email", received_at=clock.now().isoformat())
    for reader in (world.orderer, world.rival):
        page = page_text(world.browser(reader).get(url))
        assert "Services are offered for takeover" in page
        assert f"Keyed in for {taker}" in page


def test_a_fault_that_outlasts_a_takeover_is_the_new_owners(world, lines):
    service = world.service()
    lines.act(
        world.rival, lines.offer_transfer([service], world.rival_agreement, "2026-06-01"), "accept"
    )
    ticket = world.report(service, "2026-05-31 22:00")
    world.at("2026-06-01 00:00")
    assert world.browser(world.rival).get(ticket.get_absolute_url()).status_code == 200


def test_each_site_whose_holder_changes_is_charged(world, lines, rpvd):
    service = world.service()
    named = [
        each.reference for each in (service, lines.part(rpvd, "Nord"), lines.part(rpvd, "Centro"))
    ]
    order = lines.order(
        "site_holder", services=named, ends="both", holder="Erede S.r.l.", first_day="2026-05-01"
    )
    world.at("2026-05-01 00:00")
    assert charged(order) == "181.80"
    holders = [site.get("holder") for site in rpvd.latest_version.specification["sites"]]
    assert holders == [None, "Erede S.r.l.", "Erede S.r.l."]
    refusal = lines.refused(
        "site_holder", by=world.rival, services=named, holder="X", first_day="2026-06-01"
    )
    assert "no such service" in refusal


@pytest.mark.parametrize(
    ("product", "answers", "status"),
    [
        ("speed", {"circuit": "34m", "interface": "g703"}, "withdrawn"),
        ("interface", {"interface": "v35"}, "offered"),
    ],
)
def test_an_offer_falls_once_an_order_has_changed_its_fee(world, lines, product, answers, status):
    service = world.service()
    transfer = lines.offer_transfer([service], world.rival_agreement, "2026-06-01")
    lines.deliver(lines.order(product, service, **answers), "2026-04-20")
    assert world.settled(transfer).status == status


def test_an_offer_falls_with_its_service(world, lines):
    service = world.service()
    transfer = lines.offer_transfer([service], world.rival_agreement, "2026-06-01")
    lines.order("termination", service, last_day="2026-04-30")
    world.at("2026-05-01 00:00")
    assert world.settled(transfer).status == "withdrawn"
    assert world.mails("no longer as they were offered")
