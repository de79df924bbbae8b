"""Changes to a circuit that has been in service since 10 April 2026 (Allegato A §2, §1.2)."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.leased_lines import charged, totals
from tests.support.world import circuit

NEW_PLACE = {"address": "Via Nuova 9", "city": "Nuova"}


@pytest.mark.parametrize(
    ("old", "new", "interface", "expected"),
    [
        ("2m", "768k", "v35", ("0.00", "2582.57")),
        ("2m", "34m", "g703", ("16498.00", "18470.10")),
        # Two extensions of 8,749.00; 2 x 4,669.35 + 173 x 53.99 + 17,126.40.
        ("155m-1tug", "155m-2tug", "g703", ("17498.00", "35805.37")),
    ],
)
def test_a_change_of_speed_keeps_the_term(world, lines, old, new, interface, expected):
    service = world.service(answers=circuit(circuit=old))
    order = lines.order("speed", service, circuit=new, interface=interface)
    lines.deliver(order, "2026-05-11")
    assert (charged(order), lines.monthly(service)) == expected
    assert service.committed_until == date(2027, 4, 9)


def test_one_change_at_a_time(world, lines):
    service = world.service()
    first = lines.order("speed", service, circuit="768k", interface="v35")
    assert f"{first} is still open" in lines.refused("interface", service, interface="v35")
    assert lines.act(world.orderer, first, "cancel").cancellation_fee == 0


def test_an_early_move_pays_the_rest_of_six_months_and_the_new_distance(world, lines):
    service = world.service()
    world.at("2026-07-01 10:00")
    order = lines.order("relocation", service, site="B", to={"exchange": "MID", **NEW_PLACE})
    # 999.00, and 3,390.73 for 30/31 + 2 + 9/31 months. Then 530.02 + 50 x 30.22.
    assert totals(order) == ("12046.22", "2041.02")
    lines.deliver(order, "2026-08-03")
    assert (charged(order), lines.monthly(service)) == ("12046.22", "2041.02")
    assert str(service.label) == "CDN 2 Mbit/s, Sud – Nuova"


@pytest.mark.parametrize(("is_confirmed", "status"), [(True, "received"), (False, "proposed")])
def test_a_move_within_a_building_is_half_price_if_staff_confirm_it(
    world, lines, is_confirmed, status
):
    service = world.service()
    world.at("2026-11-02 10:00")
    order = lines.order("relocation", service, site="A", same_building=True, to=NEW_PLACE)
    assert totals(order) == ("499.50", "3390.73")
    assert "must first confirm" in lines.refusal(world.staff, order, "accept")
    lines.act(world.staff, order, "confirm-building", is_confirmed=is_confirmed)
    assert order.status == status
    assert [proposal.one_off for proposal in order.proposals.all()] == (
        [] if is_confirmed else [999]
    )


@pytest.mark.parametrize("who_names_it", ["customer", "staff"])
def test_a_move_that_leaves_its_building_is_priced_on_its_new_exchange(world, lines, who_names_it):
    service = world.service()
    world.at("2026-11-02 10:00")
    named = {who_names_it: {"exchange": "MID"}}
    to = NEW_PLACE | named.get("customer", {})
    order = lines.order("relocation", service, site="B", same_building=True, to=to)
    assert str(order.label).startswith("Move of site B from Via Due 2, Nord to Via Nuova 9, Nuova")
    lines.act(world.staff, order, "confirm-building", is_confirmed=False, **named.get("staff", {}))
    lines.act(world.orderer, order, "accept-proposal")
    lines.deliver(order, "2026-11-20")
    # 2 x 265.01 + 50 x 30.22.
    assert (charged(order), lines.monthly(service)) == ("999.00", "2041.02")
    assert service.latest_version.specification["sites"][1]["exchange"] == "MID"


def test_without_an_exchange_staff_confirm_the_distance_of_a_refused_move(world, lines):
    service = world.service()
    world.at("2026-11-02 10:00")
    order = lines.order("relocation", service, site="B", same_building=True, to=NEW_PLACE)
    lines.act(world.staff, order, "confirm-building", is_confirmed=False)
    lines.act(world.orderer, order, "accept-proposal")
    assert "must first confirm" in lines.refusal(world.staff, order, "accept")
    lines.act(world.staff, order, "confirm-distance", distance_km="50")
    assert totals(order) == ("999.00", "2041.02")


def test_a_fast_circuit_does_not_reach_another_town_within_its_building(world, lines):
    service = world.service(answers=circuit(circuit="34m"))
    order = lines.order("relocation", service, site="B", same_building=True, to=NEW_PLACE)
    assert "must first confirm" in lines.refusal(world.staff, order, "accept")
    lines.act(world.staff, order, "confirm-building", is_confirmed=False, exchange="MID")
    # 2 x 1,708.85 + 50 x 187.97.
    assert order.monthly == Decimal("12816.20")


def test_an_interface_costs_half_an_activation_at_each_end_that_changes(world, lines):
    service = world.service()
    assert "changes nothing" in lines.refused("interface", service, interface="g703")
    assert "the offer has" in lines.refused("interface", service, interface="v36")
    lines.deliver(lines.order("interface", service, ends="a", interface="v35"), "2026-04-20")
    assert lines.order("interface", service, interface="v35").one_off == Decimal("499.50")


def test_an_analogue_circuit_pays_for_each_conversion(world, lines):
    service = world.service(answers=circuit(circuit="cda-2w", interface="voice_band"))
    order = lines.order("conversion", service, circuit="cda-4w", special_quality=True)
    # 2 x (32.03 + 15.15) + 173 x 0.92 + 505.80.
    assert totals(order) == ("90.90", "759.32")
    assert "Only digital" in lines.refused("speed", service, circuit="64k", interface="v35")


def test_a_longer_term_starts_at_the_anniversary_and_counts_from_delivery(world, lines):
    service = world.service()
    world.at("2027-03-01 10:00")
    assert lines.order("longer_term", service, term_years=3).effective_on == date(2027, 4, 10)
    world.at("2027-04-09 23:00")
    assert lines.monthly(service) == "3390.73"
    world.at("2027-04-10 00:00")
    # 2 x 215.97 + 173 x 6.30 + 1,404.00.
    assert (lines.monthly(service), service.committed_until) == ("2925.84", date(2029, 4, 9))


def test_after_the_first_anniversary_only_three_years_are_left(world, lines):
    service = world.service()
    world.at("2027-04-11 10:00")
    assert "after two years to 3" in lines.refused("longer_term", service, term_years=2)
    assert lines.order("longer_term", service, term_years=3, intent="quote").effective_on == date(
        2028, 4, 10
    )
    world.at("2028-04-11 10:00")
    assert "after two years to 3" in lines.refused("longer_term", service, term_years=3)


def test_a_change_that_is_not_of_speed_leaves_the_old_prices(world, lines):
    service = world.service()
    world.publish_prices("2026-05-01", "monthly_high_1y_up_to_3m", {"2m": {"access": "300"}})
    world.at("2026-05-04 10:00")
    first_list = service.latest_version.price_list
    lines.deliver(lines.order("interface", service, interface="v35"), "2026-05-11")
    assert (lines.monthly(service), service.latest_version.price_list) == ("3390.73", first_list)


def test_a_temporary_circuit_runs_ten_days_and_then_ends_free(world, lines):
    assert "at least 10 days" in lines.refused("temporary", **circuit(), days=9)
    order = lines.order("temporary", **circuit(), days=10)
    assert (totals(order), order.due_on) == (("2497.50", "4238.41"), date(2026, 4, 22))
    fee = world.api(world.orderer).get(f"/api/v1{order.get_absolute_url()}cancel/fee/").json()
    assert fee["amount"] == "374.63"
    service = lines.deliver(order, "2026-04-10")
    assert "from 19 Apr 2026" in lines.refused("termination", service, last_day="2026-04-18")
    assert lines.order("termination", service, last_day="2026-04-24").one_off == 0
    # Half of April: 2 x 165.63 + 1,787.95.
    assert world.bill("2026-05-04 09:00")[0].net == Decimal("2497.50") + Decimal("2119.21")
