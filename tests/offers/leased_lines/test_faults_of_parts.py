"""Repair and availability of sites, flows and multipoint circuits (Allegato B §9-12)."""

from decimal import Decimal

import pytest

from tests.support.leased_lines import multipoint
from tests.support.world import rome
from trunkline.sla.models import ClosedYear, Penalty


@pytest.mark.parametrize(
    ("part", "restored", "due", "fee", "penalty"),
    [
        # 919.08, 4/32 of the main access of 265.01, and the far access of 229.47.
        ("Sede – Nord", "16:00", "14:00", "1181.68", "295.42"),
        # The main access, both flows and both far accesses.
        ("Sede", "19:30", "13:30", "1852.28", "1852.28"),
        ("Nord", "16:00", "14:00", "1181.68", "295.42"),
    ],
)
def test_a_fault_pays_on_what_it_takes_down(world, lines, rpvd, part, restored, due, fee, penalty):
    ticket = world.fault(lines.part(rpvd, part), "2026-05-11 09:00", f"2026-05-11 {restored}")
    assert ticket.due_at == rome(f"2026-05-11 {due}")
    found = ticket.penalties.get()
    assert (found.monthly_fee, found.amount) == (Decimal(fee), Decimal(penalty))


def test_a_sites_downtime_counts_for_each_flow_on_it(world, lines, rpvd):
    world.fault(lines.part(rpvd, "Sede"), "2026-05-11 08:00", "2026-05-22 16:00")
    world.at("2027-04-10 00:00")
    # 80 of 254 x 8 working hours is 96.06%: 194 hundredths short, at 0.5% each.
    assert [year.percent for year in ClosedYear.objects.all()] == [Decimal("96.06")] * 2
    amounts = Penalty.objects.filter(kind="availability").values_list("amount", flat=True)
    assert sorted(amounts) == [Decimal("441.62"), Decimal("1146.23")]


def test_a_multipoint_circuit_has_eight_working_hours_and_no_availability(world, lines):
    root = lines.in_service("multipoint", **multipoint())
    ticket = world.fault(root, "2026-05-11 09:00", "2026-05-12 10:00")
    assert ticket.due_at == rome("2026-05-12 09:00")
    assert ticket.penalties.get().amount == Decimal("176.62")
    world.at("2027-04-10 00:00")
    assert not ClosedYear.objects.exists()
