"""All started on 10 April 2026. After 30 September, 6 + 9/30 months of the first year are left."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.leased_lines import ALPI, charged, multipoint, network, site
from tests.support.world import circuit

LAST = {"last_day": "2026-09-30"}
PREMIUMS = {"premium_repair": True, "premium_availability": True}


def fees(order):
    return sorted(str(line.amount) for line in order.lines if line.recurrence == "one_off")


def test_a_circuit_ends_with_its_premium_options(world, lines):
    service = world.service(answers=circuit(**PREMIUMS))
    order = lines.order("termination", service, **LAST)
    # 95% of 25.00 and of 3,390.73 a month, but all of the 66.67 for premium repair.
    assert fees(order) == ["149.63", "20293.52", "420.02"]
    world.at("2026-09-30 23:59")
    assert world.settled(service).status == "active"
    world.bill("2026-10-02 09:00")
    assert (world.settled(service).ended_on, charged(order)) == (date(2026, 9, 30), "20863.17")
    assert world.bill("2026-11-03 09:00") == []


def test_ending_with_the_term_is_free_and_notice_can_be_taken_back(world, lines):
    service = world.service()
    assert "Choose a day from 10 Apr" in lines.refused(
        "termination", service, last_day="2026-04-09"
    )
    order = lines.order("termination", service, last_day="2027-04-09")
    assert order.one_off == 0
    lines.act(world.orderer, order, "cancel")
    world.at("2027-05-01 10:00")
    assert world.settled(service).status == "active"


def test_a_whole_network_pays_on_access_and_transmission_only(lines, rpvd):
    order = lines.order("termination", rpvd, **LAST)
    assert fees(order) == ["1009.79", "1373.38", "1586.08", "1615.95", "5500.69"]


def test_a_site_ends_with_its_flow_and_the_rest_runs_on(world, lines):
    root = lines.in_service("network", **network(**ALPI))
    assert "main site" in lines.refused("termination", lines.part(root, "Sede"), **LAST)
    assert "No flow would end" in lines.refused(
        "termination", lines.part(root, "Sede – Alpi"), **LAST
    )
    order = lines.order("termination", lines.part(root, "Alpi"), **LAST)
    assert fees(order) == ["2119.89", "541.28"]
    world.at("2026-10-01 00:00")
    assert lines.monthly(root) == "1988.63"
    assert "two more" in lines.refused(
        "termination", lines.part(root, "Nord"), last_day="2026-12-31"
    )


def test_a_multipoint_site_pays_on_its_access_alone(world, lines):
    root = lines.in_service("multipoint", **multipoint(site("Alpi", "FAR")))
    assert fees(lines.order("termination", lines.part(root, "Alpi"), **LAST)) == ["378.91"]
    world.at("2026-10-01 00:00")
    assert lines.monthly(root) == "706.49"


def premiums(lines, services, day, **wishes):
    return lines.order(
        "premiums", services=[each.reference for each in services], first_day=day, **wishes
    )


def test_premiums_are_added_to_a_list_from_a_later_day(world, lines, rpvd):
    service = world.service()
    asked = {"services": [service.reference], "premium_repair": "add"}
    assert "from 11 Apr" in lines.refused("premiums", first_day="2026-04-10", **asked)
    premiums(lines, [service, rpvd], "2026-06-01", premium_repair="add")
    world.at("2026-06-01 00:00")
    # 800.00 / 12 for the circuit, and for each of the two flows.
    assert (lines.monthly(service), lines.monthly(rpvd)) == ("3457.40", "2121.97")
    assert "changes nothing" in lines.refused("premiums", first_day="2026-07-01", **asked)


@pytest.mark.parametrize(
    ("option", "first_day", "fee"),
    [
        # Added on 1 June 2026, so its first year ends on 31 May 2027.
        ("premium_repair", "2026-10-01", "533.36"),
        # Then the circuit's rule: in full to 9 August 2027, and 5% up to 9 April 2028.
        ("premium_repair", "2027-07-01", "112.73"),
        ("premium_availability", "2026-10-01", "600.00"),
        ("premium_availability", "2027-07-01", "825.00"),
        ("premium_availability", "2027-06-01", "0.00"),
    ],
)
def test_a_premium_that_ends_alone(world, lines, option, first_day, fee):
    service = world.service(answers=circuit(term_years=2))
    premiums(lines, [service], "2026-06-01", **{option: "add"})
    world.at("2026-09-01 10:00")
    assert premiums(lines, [service], first_day, **{option: "end"}).one_off == Decimal(fee)
