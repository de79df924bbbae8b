"""Extensions and variations (Allegato B §7-8)."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.leased_lines import ALPI, charged, flow, multipoint, network, site, totals

FASTER = [{"name": "Nord", "circuit": "512k"}, {"name": "Sede – Nord", "circuit": "512k"}]


def moved(name, exchange):
    return {"site": name, "to": {"exchange": exchange, "address": "Via Nuova 9", "city": "Nuova"}}


def test_a_late_extension_pays_on_the_new_site_and_its_flow(world, lines, rpvd):
    world.bill("2026-05-04 10:00")
    order = lines.order("network_extension", rpvd, **ALPI)
    assert totals(order) == ("521.72", "490.09")
    assert order.due_on == date(2026, 5, 28)
    lines.deliver(order, "2026-06-06")
    penalty = order.penalties.get()
    assert (penalty.monthly_fee, penalty.amount) == (Decimal("444.64"), Decimal("355.71"))
    assert charged(order) == "521.72"
    world.bill("2026-06-08 09:00")
    assert world.settled(penalty).claim_until is None
    world.bill("2026-07-03 09:00")
    assert world.settled(penalty).claim_until == date(2026, 10, 3)


def test_a_new_flow_counts_its_transmission_alone(lines):
    root = lines.in_service(
        "network", **network([site("Alpi", "FAR", "2m")], [flow("Sede", "Alpi", "64k")])
    )
    order = lines.order("network_extension", root, flows=[flow("Sede", "Alpi", "128k")])
    assert order.due_on == date(2026, 5, 17)
    lines.deliver(order, "2026-05-18")
    assert order.penalties.get().monthly_fee == 400 * Decimal("0.08") + Decimal("484.80")
    assert lines.part(root, "Sede – Alpi (2)").started_on == date(2026, 5, 18)


def test_a_further_multipoint_site_counts_its_access_and_branch_point(lines):
    root = lines.in_service("multipoint", **multipoint())
    order = lines.order("multipoint_extension", root, sites=[site("Alpi", "FAR")])
    assert order.due_on == date(2026, 5, 4)
    lines.deliver(order, "2026-05-05")
    assert order.penalties.get().monthly_fee == Decimal("63.31") + Decimal("53.03")
    # Its access, a leg of 400 x 0.04 + 307.20, and a third branch.
    assert lines.monthly(root) == "1102.47"


@pytest.mark.parametrize(
    ("asked_on", "count", "due"),
    [
        ("2026-03-10", 1, date(2026, 5, 7)),
        ("2026-04-27", 1, date(2026, 5, 21)),
        ("2026-03-10", 3, date(2026, 5, 17)),
        ("2026-04-27", 3, date(2026, 5, 31)),
    ],
)
def test_an_extension_of_a_network_on_order_follows_its_duc(world, lines, asked_on, count, due):
    first = lines.order("network", **network())
    world.at(f"{asked_on} 10:00")
    names = [f"Nuova {n}" for n in range(count)]
    order = lines.order(
        "network_extension",
        first,
        sites=[site(name, "MID", "64k") for name in names],
        flows=[flow("Sede", name, "64k") for name in names],
    )
    assert (order.due_on, world.settled(first).due_on) == (due, date(2026, 5, 2))


def test_an_extension_moves_with_the_first_order_and_falls_with_it(world, lines):
    first = lines.order("network", **network())
    order = lines.order("network_extension", first, **ALPI)
    lines.act(
        world.staff, first, "record-delay", cause="permits", reason="Digging", new_due="2026-06-01"
    )
    assert world.settled(order).due_on == date(2026, 6, 6)
    lines.act(world.orderer, first, "cancel")
    assert (world.settled(order).status, charged(order)) == ("rejected", "0.00")


def test_open_extensions_share_the_main_sites_capacity(lines, rpvd):
    def big(name):
        return {"sites": [site(name, "MID", "768k")], "flows": [flow("Sede", name, "768k")]}

    first, second = (lines.order("network_extension", rpvd, **big(name)) for name in ("Uno", "Due"))
    assert "need 42 × 64" in lines.refused("network_extension", rpvd, **big("Tre"))
    lines.deliver(second, "2026-04-20")
    lines.deliver(first, "2026-04-21")
    slots = {
        each["name"]: each["slots"]["Sede"] for each in rpvd.latest_version.specification["flows"]
    }
    assert (slots["Sede – Uno"], slots["Sede – Due"]) == (list(range(7, 19)), list(range(19, 31)))


def test_a_change_of_speed_has_an_agreed_date_and_pays_on_the_difference(world, lines, rpvd):
    order = lines.order("network_speeds", rpvd, changes=FASTER)
    assert (order.one_off, order.due_on) == (Decimal("22.72"), None)
    lines.act(world.staff, order, "accept")
    lines.act(world.staff, order, "agree-date", day="2026-04-20")
    lines.deliver(order, "2026-04-21")
    # 251.97 - 229.47, and 173 x 4.31 + 821.40 - 919.08.
    assert order.penalties.get().monthly_fee == Decimal("22.50") + Decimal("647.95")
    assert lines.monthly(rpvd) == "2659.08"
    assert lines.part(rpvd, "Nord").committed_until == date(2027, 4, 9)


def test_a_flow_cannot_outgrow_its_site(lines, rpvd):
    assert "site Nord need 8" in lines.refused("network_speeds", rpvd, changes=FASTER[1:])


@pytest.mark.parametrize(
    ("delivered_on", "dit"), [("2026-04-10", date(2026, 4, 10)), ("2026-05-08", date(2026, 5, 2))]
)
def test_a_variation_starts_when_the_network_is_delivered_or_was_due(
    world, lines, delivered_on, dit
):
    first = lines.order("network", **network())
    order = lines.order("network_speeds", first, changes=FASTER)
    lines.act(world.staff, order, "accept")
    lines.act(world.staff, order, "agree-date", day="2026-05-20")
    lines.deliver(first, delivered_on)
    assert world.settled(order).clock_starts_on == dit


def test_only_a_variation_on_the_same_part_waits_for_the_earlier_one(world, lines, rpvd):
    world.at("2026-11-02 10:00")
    orders = [
        lines.order("network_speeds", rpvd, changes=FASTER),
        lines.order("site_move", rpvd, **moved("Nord", "FAR")),
        lines.order("site_move", rpvd, **moved("Centro", "NORTH")),
    ]
    for order in orders:
        lines.act(world.staff, order, "accept")
        lines.act(world.staff, order, "agree-date", day="2026-11-20")
    speeds, same, other = orders
    assert [order.clock_starts_on.day for order in orders] == [2, 20, 2]
    lines.deliver(other, "2026-11-21")
    # The access of 168.72, and its flow at the new distance: 173 x 0.77 + 277.80.
    assert other.penalties.get().monthly_fee == Decimal("579.73")
    assert charged(other) == "1021.72"
    assert f"{speeds} must be delivered first" in lines.refusal(world.staff, same, "deliver")
    lines.deliver(speeds, "2026-11-22")
    lines.deliver(same, "2026-11-22")
    assert lines.part(rpvd, "Sede – Nord").monthly == 400 * Decimal("0.41") + Decimal("1991.40")


def test_cancelling_a_variation_costs_a_share_of_its_own_fees(world, lines, rpvd):
    order = lines.order("site_move", rpvd, **moved("Nord", "FAR"))
    assert lines.act(world.orderer, order, "cancel").cancellation_fee == Decimal("255.43")


def test_an_extension_gets_the_networks_term_and_premium(lines):
    root = lines.in_service("network", **network(), term_years=2, premium_repair=True)
    lines.deliver(lines.order("network_extension", root, **ALPI), "2026-05-04")
    new = lines.part(root, "Sede – Alpi")
    # 400 x 0.08 + 312.60, and 500.00 / 12.
    assert (new.monthly, new.committed_until) == (Decimal("386.27"), date(2028, 5, 3))
