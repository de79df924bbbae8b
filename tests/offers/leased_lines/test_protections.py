"""Of a 155 Mbit/s circuit over 173 km, whose access costs 4,669.35 (Allegato A §1.6)."""

from datetime import date
from decimal import Decimal

from tests.support.world import circuit, rome
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.quotes.pricing import price

FAST = circuit(circuit="155m")
AT_A = [{"protected": True}, {}]


def test_a_protection_has_its_own_date_penalty_and_repair_time(world, lines):
    service = world.service(answers=FAST)
    assert "needs a feasibility study" in lines.refused("protection", service, ends=AT_A)
    order = lines.order("protection", service, ends=AT_A, study=lines.study("protection", days=20))
    assert order.due_on == date(2026, 4, 30)
    lines.deliver(order, "2026-05-04")
    protection = service.children.get()
    assert (protection.monthly, world.settled(service).monthly) == (
        Decimal("4435.88"),
        Decimal("49439.50"),
    )
    assert order.penalties.get().amount == Decimal("1774.35")
    ticket = world.fault(protection, "2026-05-16 20:00", "2026-05-17 01:00")
    assert (ticket.due_at, ticket.penalties.get().amount) == (
        rome("2026-05-17 00:30"),
        Decimal("1108.97"),
    )


def test_cancelling_costs_a_share_of_one_month_at_standard_prices(world, lines):
    first = world.submit(answers=circuit(circuit="155m", term_years=3))
    order = lines.order("protection", first, ends=AT_A, study=lines.study("protection", days=110))
    assert lines.act(world.orderer, order, "cancel").cancellation_fee == Decimal("1108.97")


def test_diversity_is_for_a_pair_between_the_same_sites(world, lines):
    elsewhere = [{**end, "address": "Altrove 1"} for end in FAST["ends"]]
    one, two, other = (
        world.submit(answers=each) for each in (FAST, FAST, FAST | {"ends": elsewhere})
    )
    asked = {
        "ends": [{"separate_equipment": True}, {}],
        "study": lines.study("protection", days=110),
    }
    assert "needs route diversity" in lines.refused("protection", two, **asked)
    for twin in (two, other):
        assert "same addresses" in lines.refused("protection", two, twin=twin.reference, **asked)
    order = lines.order("protection", two, twin=one.reference, **asked)
    service = lines.deliver(two, "2026-04-10")
    lines.deliver(order, "2026-04-10")
    # Half of one access, and 10% of the circuit's 49,439.50.
    assert sorted(part.monthly for part in service.children.all()) == [
        Decimal("2334.68"),
        Decimal("4943.95"),
    ]
    assert "pays for this pair" in lines.refused("protection", one, twin=service.reference, **asked)
    route = lines.part(service, "route_diversity")
    assert "needs route diversity" in lines.refused("termination", route, last_day="2026-09-30")


def test_a_slow_circuit_has_no_protection(world, lines):
    service = world.service(answers=circuit(circuit="768k", interface="v35"))
    assert "for 2, 34 and 155" in lines.refused("protection", service, ends=AT_A)


def test_ending_one_of_a_pair_warns_that_the_other_still_pays_for_diversity(world, lines):
    one, two = (world.submit(answers=FAST) for _ in range(2))
    study = lines.study("protection", days=110)
    order = lines.order("protection", two, twin=one.reference, study=study)
    free, paying = (lines.deliver(each, "2026-04-10") for each in (one, two))
    lines.deliver(order, "2026-04-10")

    def notes_on_ending(service):
        answers = {"service": service.reference, "last_day": "2026-09-30"}
        plan = price(world.agreement, PRODUCTS["leased_lines.termination"], answers).plan
        return " ".join(map(str, plan.notes))

    assert f"{paying.reference} pays for route diversity" in notes_on_ending(free)
    assert "route diversity" not in notes_on_ending(paying)
