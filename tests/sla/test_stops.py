from datetime import timedelta
from decimal import Decimal

import pytest

from tests.support.prepared import prepared
from tests.support.world import LEASED_LINE, circuit, rome
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.sla.availability.queries import AvailabilitySoFar
from trunkline.sla.models import Penalty
from trunkline.sla.tickets import clock_stops
from trunkline.sla.tickets.drawing import draw_clock
from trunkline.sla.tickets.operations import diagnose, reopen
from trunkline.sla.tickets.terms import REPAIR_TERMS, StopReason


def stop(world, ticket, start, end=None, reason="site_closed"):
    world.at(start)
    clock_stops.stop_clock(actor=world.staff, ticket=ticket, reason=reason, note="Gate locked")
    if end:
        world.at(end)
        clock_stops.restart_clock(actor=world.staff, ticket=ticket)
    return ticket.stops.last()


def test_a_closed_site_stops_the_clock_and_gives_the_whole_time_anew(world, service):
    ticket = world.report(service, "2026-05-04 10:00")
    stopped = stop(world, ticket, "2026-05-04 12:00")
    assert (stopped.author, world.mails("Gate locked")[0].recipients[0]) == (
        world.staff,
        world.customer.email,
    )
    world.at("2026-05-05 15:00")
    assert (world.settled(ticket).due_at, Penalty.objects.exists()) == (None, False)
    clock_stops.restart_clock(actor=world.staff, ticket=ticket)
    assert ticket.due_at == rome("2026-05-06 03:00")  # As if reported in the afternoon.


def test_diagnosing_a_closed_site_stops_the_clock(world, service):
    ticket = world.report(service, "2026-05-04 10:00")
    diagnose(actor=world.staff, ticket=ticket, cause="site_closed", diagnosis="Shut")
    assert ticket.is_clock_stopped


def test_the_clock_stops_only_as_the_offer_allows(world, service):
    with pytest.raises(InvalidInput, match="reason"):
        stop(world, world.report(service, "2026-05-04 10:00"), "2026-05-04 11:00", reason="lunch")


@prepared
def contested(world, service):
    ticket = world.report(service, "2026-05-04 10:00")
    stopped = stop(world, ticket, "2026-05-04 12:00", "2026-05-04 18:00")
    world.restore(ticket, "2026-05-04 20:00", "site_closed")
    clock_stops.contest_stop(actor=world.orderer, ticket=ticket, stop=stopped, reason="We were in")
    assert world.provider.email in world.mails("We were in")[0].recipients
    return {"actor": world.staff, "ticket": ticket, "stop": stopped, "reason": "We checked"}


def test_a_stop_that_is_withdrawn_counts_for_penalty_and_availability(world, service, contested):
    clock_stops.review_stop(**contested, decision="withdrawn")
    assert Penalty.objects.get().amount == Decimal("3390.73")  # 5.5 hours late
    assert AvailabilitySoFar.on(service, world.agreement.today).availability.downtime == timedelta(
        hours=10
    )


def test_a_stop_that_is_upheld_stays_and_cannot_be_contested_again(world, service, contested):
    clock_stops.review_stop(**contested, decision="upheld")
    assert not Penalty.objects.exists()
    assert not AvailabilitySoFar.on(service, world.agreement.today).availability.downtime
    with pytest.raises(WrongState):
        clock_stops.contest_stop(**contested | {"actor": world.orderer})


def test_the_drawing_accounts_for_every_minute(world):
    service = world.service("2026-03-20", circuit(circuit="64k", interface="v35"))
    ticket = world.report(service, "2026-05-04 10:00")
    stop(world, ticket, "2026-05-04 11:00", "2026-05-04 14:00")
    drawing = draw_clock(world.restore(ticket, "2026-05-05 17:00"))
    hours = [
        (band.segment.kind, band.segment.interval.length / timedelta(hours=1))
        for band in drawing.bands
    ]
    assert hours == [
        ("discarded", 1),
        ("stopped", 3),
        ("counted", 2),
        ("closed", 16),
        ("counted", 6),
        ("late", 3),
    ]
    assert drawing.deadline == "90.32%"  # 28 of 31 hours


class TestAnOfferWithPausesAndACap:
    @pytest.fixture(autouse=True)
    def _other_terms(self, monkeypatch):
        terms = REPAIR_TERMS[LEASED_LINE]
        monkeypatch.setattr(terms, "stop_reasons", {"waiting": StopReason("Waiting", "§1")})
        monkeypatch.setattr(terms, "stop_while_confirming", "waiting")
        monkeypatch.setattr(terms, "yearly_cap", lambda version, tariff: Decimal(1000))

    def test_a_pause_moves_the_deadline_by_its_length_and_is_not_downtime(self, world, service):
        ticket = world.report(service, "2026-05-04 10:00")
        stop(world, ticket, "2026-05-04 11:00", "2026-05-04 13:00", "waiting")
        assert ticket.due_at == rome("2026-05-04 16:30")
        world.restore(ticket, "2026-05-04 14:00")
        world.at("2026-05-04 17:00")
        reopen(actor=world.orderer, ticket=ticket, reason="Still down")
        assert ticket.due_at == rome("2026-05-04 19:30")
        assert AvailabilitySoFar.on(
            service, world.agreement.today
        ).availability.downtime == timedelta(hours=2)

    def test_a_years_penalties_stop_at_the_cap(self, world, service):
        for day in ("2026-05-04", "2026-05-05", "2027-05-04"):
            world.fault(service, f"{day} 10:00", f"{day} 15:00")
        amounts = [str(penalty.amount) for penalty in Penalty.objects.order_by("pk")]
        assert amounts == ["847.68", "152.32", "847.68"]
