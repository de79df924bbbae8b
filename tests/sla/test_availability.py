"""The default service must be 99.00% available: 87.6 of 8,760 hours may be lost."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.leased_lines import LeasedLines
from tests.support.reading import page_text
from tests.support.world import rome
from trunkline.activity.events import publish
from trunkline.orders.services.events import ServiceChanged
from trunkline.sla.availability.queries import year_on
from trunkline.sla.models import ClosedYear, Penalty
from trunkline.sla.tickets.operations import correct

# 120 hours leave 98.63%: 37 hundredths short, at 0.5% of 3,390.73 each.
FIVE_DAYS = ("2026-06-01 10:00", "2026-06-06 10:00")
FOR_FIVE_DAYS = Decimal("627.29")


def availability_penalties():
    return Penalty.objects.filter(kind="availability").order_by("pk")


def closed_years():
    return [
        (str(y.first_day), str(y.last_day), y.percent) for y in ClosedYear.objects.order_by("pk")
    ]


def test_each_year_closes_by_itself(world, service):
    world.fault(service, *FIVE_DAYS)
    world.at("2027-04-09 23:59")
    assert closed_years() == []
    world.at("2027-04-10 00:00")
    penalty = availability_penalties().get()
    assert (penalty.status, penalty.amount, penalty.claim_until) == (
        "claimable",
        FOR_FIVE_DAYS,
        date(2027, 7, 9),
    )
    world.at("2028-04-10 00:00")
    assert closed_years() == [
        ("2026-04-10", "2027-04-09", Decimal("98.63")),
        ("2027-04-10", "2028-04-09", 100),
    ]
    assert availability_penalties().count() == 1


@pytest.mark.parametrize(
    "cause", ["force_majeure", "third_party", "customer", "no_fault", "special_area"]
)
def test_the_offers_exclusions_are_not_downtime(world, service, cause):
    world.fault(service, *FIVE_DAYS, cause, agreed_due_at=rome("2026-06-02 10:00"))
    world.at("2027-04-10 00:00")
    assert ClosedYear.objects.get().percent == 100


def test_the_service_shows_the_year_so_far_and_the_downtime_left(world, service):
    world.fault(service, "2026-06-01 10:00", "2026-06-02 10:00")
    text = page_text(world.browser(world.viewer).get(service.get_absolute_url()))
    assert "Year so far99.73%" in text
    assert "Downtime left63 h 36 min" in text
    so_far = (
        world.api(world.viewer)
        .get(f"/api/v1/services/{service.reference}/availability/")
        .json()["so_far"]
    )
    assert (so_far["percent"], so_far["minutes_left"]) == ("99.73", 3816)


def test_a_fault_across_the_years_end_is_split_once_its_cause_is_known(world, service):
    ticket = world.report(service, "2027-04-05 00:00")
    world.at("2027-04-10 12:00")
    assert closed_years() == []
    world.restore(ticket, "2027-04-11 00:00")
    assert availability_penalties().get().amount == FOR_FIVE_DAYS
    world.at("2028-04-10 00:00")
    assert closed_years()[1][2] == Decimal("99.73")


def test_a_correction_reaches_a_year_that_has_closed(world, service):
    ticket = world.fault(service, *FIVE_DAYS)
    world.at("2027-04-12 10:00")
    correct(actor=world.staff, ticket=ticket, reason="A digger did it", cause="third_party")
    assert (availability_penalties().get().status, ClosedYear.objects.get().percent) == (
        "void",
        100,
    )


@pytest.mark.parametrize(
    ("restored", "penalties"), [("2026-06-04 10:00", []), (FIVE_DAYS[1], [FOR_FIVE_DAYS])]
)
def test_a_circuit_that_ends_mid_year_is_held_to_the_whole_years_allowance(
    world, service, restored, penalties
):
    world.fault(service, FIVE_DAYS[0], restored)
    service.ended_on, service.status = date(2026, 6, 30), "ended"
    service.save()
    publish(ServiceChanged(service_id=service.pk))
    world.at("2026-07-01 00:00")
    assert [penalty.amount for penalty in availability_penalties()] == penalties
    world.at("2028-01-01 00:00")
    assert [year[:2] for year in closed_years()] == [("2026-04-10", "2026-06-30")]


def test_a_change_of_speed_closes_the_year_and_starts_another(world, service):
    world.fault(service, *FIVE_DAYS)
    lines = LeasedLines(world)
    lines.deliver(lines.order("speed", service, circuit="34m", interface="g703"), "2026-09-01")
    world.at("2027-09-01 00:00")
    assert closed_years() == [
        ("2026-04-10", "2026-08-31", Decimal("98.63")),
        ("2026-09-01", "2027-08-31", 100),
    ]
    assert [year.guaranteed for year in ClosedYear.objects.order_by("pk")] == [99, Decimal("99.6")]
    assert availability_penalties().get().amount == FOR_FIVE_DAYS


@pytest.mark.parametrize(
    ("delivered_on", "year"),
    [("2003-12-31", ("2026-01-01", "2026-12-31")), ("2004-03-15", ("2026-03-15", "2027-03-14"))],
)
def test_a_circuit_from_before_2004_is_measured_by_calendar_year(service, delivered_on, year):
    service.started_on = date.fromisoformat(delivered_on)
    days = year_on(service, date(2026, 6, 1)).observed
    assert (str(days.first), str(days.last)) == year
