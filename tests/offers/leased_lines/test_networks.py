"""First orders of multipoint circuits and RPV-D. Orders are placed on Monday 2 March 2026."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.leased_lines import ALPI, charged, flow, multipoint, network, site, totals
from tests.support.reading import page_text
from trunkline.orders.models import Order

ISOLA = site("Isola", "MID", "64k")


def test_a_network_becomes_a_service_for_each_site_and_flow(world, lines):
    order = lines.order("network", **network())
    assert totals(order) == ("3451.48", "1988.63")
    assert order.due_on == date(2026, 5, 2)
    root = lines.deliver(order, "2026-04-10")
    assert {str(part.label): str(part.monthly) for part in root.children.all()} == {
        "Site Sede, CDN 2 Mbit/s": "310.46",
        "Site Nord, CDN 256 kbit/s": "274.92",
        "Site Centro, CDN 128 kbit/s": "214.17",
        "Flow Sede – Nord, CDN 256 kbit/s": "919.08",
        "Flow Sede – Centro, CDN 128 kbit/s": "270.00",
    }
    assert charged(order) == "3451.48"
    world.bill("2026-05-04 09:00")
    assert world.bill("2026-06-03 09:00")[0].net == Decimal("1988.63")


def test_a_multipoint_circuit_pays_each_leg_and_its_branches(lines):
    order = lines.order("multipoint", **multipoint())
    assert totals(order) == ("1497.00", "706.49")
    assert order.due_on == date(2026, 4, 2)
    # Eight days late: 80% of the whole circuit's fee (Tab. 11).
    assert lines.deliver(order, "2026-04-10").penalties.get().amount == Decimal("565.19")


def test_time_slots_are_given_out_around_those_that_were_typed(world, lines):
    answers = network()
    answers["flows"][1]["slots_a"] = "2 - 3"
    page = page_text(
        world.browser(world.orderer).get(lines.order("network", **answers).get_absolute_url())
    )
    assert "Sede: 1, 4–6; Nord: 1–4" in page
    assert "Sede: 2–3; Centro: 1–2" in page
    assert "6 / 32" in page


@pytest.mark.parametrize(
    ("sites", "flows", "message"),
    [
        ([], [flow("Sede", "Nord", "64k")], "site Nord need 5 × 64 kbit/s"),
        ([], [flow("Sede", "Sede", "64k")], "two different sites"),
        ([], [flow("Sede", "Altrove", "64k")], "no site “Altrove”"),
        ([], [flow("Sede", "Nord", "622m")], "A flow has 64 to 768"),
        ([ISOLA], [], "No flow would end at site Isola"),
        ([site("NORD", "MID", "64k")], [], "Another site has this name"),
        ([site("Lenta", "MID", "9.6k")], [], "starts at 64 kbit/s"),
        ([ISOLA], [flow("Sede", "Isola", "64k", slots_a="32")], "from 0 to 31"),
        ([ISOLA], [flow("Sede", "Isola", "64k", slots_a="7-8")], "needed: 1. Given: 2"),
        (
            [ISOLA, site("Due", "MID", "64k")],
            [flow("Sede", name, "64k", slots_a="7") for name in ("Isola", "Due")],
            "In use at site Sede already: 7",
        ),
    ],
)
def test_a_network_that_cannot_be_built_says_why(lines, sites, flows, message):
    assert message in lines.refused("network", **network(sites, flows))


def test_a_unified_network_needs_a_study_which_sets_its_date(lines):
    answers = network([site("Alpi", "FAR", "34m")], [flow("Sede", "Alpi", "64k")])
    assert "needs a feasibility study" in lines.refused("network", **answers)
    study = lines.study("network", days=120)
    order = lines.order("network", **answers, study=study)
    # 3 x 999.00 + 8,249.00 + 908.96; 1,988.63 + 1,708.85 + 218.15 + 354.20.
    assert totals(order) == ("12154.96", "4269.83")
    assert order.due_on == date(2026, 6, 30)
    assert "expired or been used" in lines.refused("network", **answers, study=study)


def test_staff_confirm_each_typed_distance(world, lines):
    answers = multipoint(site("Baita", "", distance_km="10"), site("Faro", "", distance_km="20"))
    order = lines.order("multipoint", **answers)
    lines.act(world.staff, order, "confirm-distance")
    assert "must first confirm" in lines.refusal(world.staff, order, "accept")
    before = order.monthly
    lines.act(world.staff, order, "confirm-distance", distance_km="15")
    assert before - order.monthly == 5 * Decimal("3.60")
    lines.act(world.staff, order, "accept")


@pytest.mark.parametrize(("day", "fee"), [("2026-03-12", "124.75"), ("2026-03-13", "499.00")])
def test_cancelling_one_site_costs_a_share_of_its_standard_activation(world, lines, day, fee):
    order = lines.order("network", **network(**ALPI), term_years=3)
    world.at(f"{day} 10:00")
    assert fee in page_text(
        world.browser(world.orderer).get(f"{order.get_absolute_url()}cancel-sites/")
    )
    assert "three sites" in lines.refusal(
        world.orderer, order, "cancel-sites", sites=["Alpi", "Nord"]
    )
    lines.act(world.orderer, order, "cancel-sites", sites=["Alpi"])
    assert charged(order) == fee
    assert order.items.count() == 6
    assert order.due_on == date(2026, 5, 2)


def test_cancelling_a_whole_network_counts_its_sites_and_not_the_set_up(world, lines):
    order = lines.act(world.orderer, lines.order("network", **network()), "cancel")
    assert order.cancellation_fee == Decimal("749.25")


def deferred(world, lines, order, sites, **more):
    lines.act(world.staff, order, "accept")
    lines.act(
        world.staff,
        order,
        "defer-sites",
        sites=sites,
        due_on="2026-07-01",
        reason="Permits",
        **more,
    )
    return Order.objects.latest("pk")


def test_a_network_is_delivered_without_its_critical_site(world, lines):
    order = lines.order("network", **network(**ALPI))
    later = deferred(world, lines, order, ["Alpi"])
    assert totals(order) == ("3451.48", "1988.63")
    assert (totals(later), later.due_on) == (("499.00", "490.09"), date(2026, 7, 1))
    assert f"{order} must be delivered first" in lines.refusal(world.staff, later, "deliver")
    root = lines.deliver(order, "2026-05-05")
    # Three days late: 40% of what was delivered, without the critical site (Allegato B §8).
    assert order.penalties.get().amount == Decimal("795.45")
    lines.deliver(later, "2026-07-01")
    assert lines.monthly(root) == "2478.72"
    assert lines.part(root, "Alpi").committed_until == date(2027, 6, 30)


@pytest.mark.parametrize(("is_providers", "fee"), [(True, "0.00"), (False, "499.00")])
def test_a_critical_site_is_cancelled_free_only_for_the_providers_difficulty(
    world, lines, is_providers, fee
):
    order = lines.order("multipoint", **multipoint())
    world.at("2026-03-20 10:00")
    later = deferred(world, lines, order, ["Nord"], is_providers_difficulty=is_providers)
    assert lines.act(world.orderer, later, "cancel").cancellation_fee == Decimal(fee)
    # Without Nord's access of 63.31 and its leg of 264.59.
    assert lines.monthly(lines.deliver(order, "2026-04-01")) == "378.59"
