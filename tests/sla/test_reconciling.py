"""A service's penalties follow from its faults, each judged by the terms of its own moment."""

import re
from datetime import date

import pytest

from tests.support.leased_lines import LeasedLines
from tests.support.prepared import prepared
from tests.support.reading import page_text
from tests.support.world import rome
from trunkline.activity.models import Job, Notification
from trunkline.billing.models import Charge
from trunkline.sla.models import Penalty
from trunkline.sla.outages.operations import open_outage


@prepared
def line(fibre):
    """280.00 a month from 1 April 2026, on the standard SLA."""
    return fibre.line(fibre.trunk(), "2026-04-01")


def owed(kind):
    return [p.amount for p in Penalty.objects.filter(kind=kind).order_by("arose_on") if p.amount]


@pytest.mark.parametrize("recorded", ["2026-04-18 18:00", "2026-04-19 12:00"])
def test_sla_plus_added_during_a_fault_leaves_its_target(world, fibre, line, recorded):
    order = fibre.accept(fibre.about(line, "modification", sla_plus="add"))
    ticket = world.report(line, "2026-04-18 17:00")
    world.at(recorded)
    fibre.act(world.staff, order, "deliver", delivered_on="2026-04-18")
    # One hour on Saturday, and three on Monday.
    assert world.restore(ticket, "2026-04-20 09:00", "ret").due_at == rome("2026-04-20 11:00")
    world.at("2027-01-02 09:00")
    assert (owed("repair"), owed("availability")) == ([], [])


def test_a_fault_after_the_delivery_on_the_same_day_has_the_new_target(world, fibre, line):
    fibre.change(line, "2026-04-18", sla_plus="add")
    assert world.report(line, "2026-04-18 17:00").due_at == rome("2026-04-18 21:00")


@pytest.mark.parametrize(
    ("day", "due"), [("2026-04-01", "2026-04-02"), ("2026-04-15", "2026-04-16")]
)
def test_each_fault_of_a_day_keeps_its_terms_through_that_days_changes(
    world, fibre, line, day, due
):
    standard = world.fault(line, f"{day} 16:00", f"{day} 16:10", "ret")
    world.at(f"{day} 17:00")
    fibre.change(line, sla_plus="add")
    plus = world.report(line, f"{day} 18:00")
    world.at(f"{day} 19:00")
    fibre.change(line, sla_plus="remove")
    # Four hours of 08:00 to 18:00, and four round the clock.
    assert world.settled(standard).due_at == rome(f"{due} 10:00")
    assert world.settled(plus).due_at == rome(f"{day} 22:00")


def test_a_back_dated_change_reaches_the_faults_after_its_day(world, fibre, line):
    order = fibre.accept(fibre.about(line, "modification", sla_plus="add"))
    world.fault(line, "2026-04-18 17:00", "2026-04-18 22:00", "ret")
    assert owed("repair") == []
    fibre.act(world.staff, order, "deliver", delivered_on="2026-04-15")
    # Five hours round the clock: 25% of 330.00 (11.3.1).
    assert list(map(str, owed("repair"))) == ["82.50"]


def test_sla_plus_removed_during_a_fault_leaves_its_penalties(world, fibre):
    line = fibre.line(fibre.trunk(), "2026-04-01", sla_plus=True)
    order = fibre.accept(fibre.about(line, "modification", sla_plus="remove"))
    ticket = world.report(line, "2026-04-18 17:00")
    world.at("2026-04-18 18:00")
    fibre.act(world.staff, order, "deliver", delivered_on="2026-04-18")
    world.restore(ticket, "2026-04-19 03:00", "ret")
    world.at("2027-01-02 09:00")
    # Ten hours: 100% of 330.00; and 99.886% is 3% of 12 x 330.00 (11.3).
    assert list(map(str, owed("repair") + owed("availability"))) == ["330.00", "118.80"]


def test_the_cap_is_shared_out_again_after_each_correction(world, fibre, line):
    first = world.fault(line, "2026-04-14 08:00", "2026-04-14 13:00", "ret")
    world.fault(line, "2026-04-21 08:00", "2026-04-21 17:00", "ret")
    # 25% and 100% of 280.00, within a cap of 280.00.
    assert owed("repair") == [70, 210]
    fibre.act(
        world.staff, first, "correct", restored_at="2026-04-14T15:00", cause="ret", reason="x"
    )
    assert owed("repair") == [140, 140]


def test_a_rejected_claim_leaves_the_cap_to_the_next_until_it_is_approved(world, fibre, line):
    world.fault(line, "2026-04-14 08:00", "2026-04-14 13:00", "ret")
    claim = fibre.act(world.orderer, Penalty.objects.get(), "claim")
    world.fault(line, "2026-04-21 08:00", "2026-04-21 17:00", "ret")
    fibre.act(world.staff, claim, "reject", reason="No")
    assert owed("repair") == [70, 280]
    fibre.act(world.staff, claim, "approve")
    assert owed("repair") == [70, 210]


def test_a_ticket_that_is_corrected_into_another_month_takes_its_charge_along(world, fibre, line):
    ticket = world.fault(line, "2026-05-01 08:00", "2026-05-01 09:00", "stt_on_site")
    assert "the visit costs" in " ".join(world.sentences(ticket))
    world.at("2026-06-02 10:00")
    (fee,) = Charge.objects.filter(item_reference="STT-2026-05").values_list("amount", flat=True)
    fibre.act(
        world.staff,
        ticket,
        "correct",
        reported_at="2026-04-30T08:00",
        cause="stt_on_site",
        reason="x",
    )
    charges = Charge.objects.filter(item_reference__startswith="STT")
    assert sorted(charges.values_list("item_reference", "amount")) == [
        ("STT-2026-04", fee),
        ("STT-2026-05", -fee),
        ("STT-2026-05", fee),
    ]


def test_the_clock_of_a_fault_stops_with_its_service(world, fibre):
    line = fibre.line(fibre.trunk(), "2026-04-01", sla_plus=True)
    fibre.about(line, "termination", last_day="2026-05-31")
    ticket = world.report(line, "2026-05-31 19:00")
    world.at("2026-06-01 00:00")
    world.at("2026-06-05 10:00")
    assert not Job.objects.filter(key=f"{ticket}:late").exists()
    world.restore(ticket, "2026-06-05 11:00", "ret")
    # Five hours to midnight: 25% of 330.00.
    assert list(map(str, owed("repair"))) == ["82.50"]
    assert "has ended" in fibre.refusal(world.orderer, ticket, "reopen", reason="Still down")


def test_a_year_that_a_back_dated_change_cuts_short_loses_its_penalty(world):
    lines, service = LeasedLines(world), world.service()
    world.at("2027-03-01 10:00")
    order = lines.order("speed", service, circuit="34m", interface="g703")
    lines.act(world.staff, order, "accept")
    world.fault(service, "2027-04-01 00:00", "2027-04-09 00:00")
    world.at("2027-04-12 10:00")
    assert len(owed("availability")) == 1
    lines.act(world.staff, order, "deliver", delivered_on="2027-03-20")
    # The fault now falls in the year from 20 March 2027, which is not over (B §6).
    assert owed("availability") == []
    assert [year.last_day for year in service.closed_years.all()] == [date(2027, 3, 19)]


@pytest.fixture
def taken_over(world):
    """On 1 June, after a long fault in May and with another still open."""
    lines, service = LeasedLines(world), world.service()
    world.fault(service, "2026-05-04 08:00", "2026-05-12 08:00")
    transfer = lines.offer_transfer([service], world.rival_agreement, "2026-06-01")
    lines.act(world.rival, transfer, "accept")
    world.at("2026-05-31 08:00")
    ticket = open_outage(actor=world.staff, services=[service], description="Cut").tickets.get()
    world.at("2026-06-02 10:00")
    return service, ticket


def test_a_fault_that_was_over_before_a_takeover_stays_the_former_owners(world, taken_over):
    ticket = world.restore(taken_over[1], "2026-06-02 11:00", restored_at=rome("2026-05-31 23:00"))
    assert ticket.agreement == world.agreement


def test_the_new_owner_is_not_told_the_former_owners_availability(world, taken_over):
    service, ticket = taken_over
    world.restore(ticket, "2026-06-02 11:00")
    assert any("Availability from" in each for each in world.sentences(service))
    page = page_text(world.browser(world.rival).get(service.get_absolute_url()))
    assert "Availability from" not in page


@pytest.mark.slow
@pytest.mark.parametrize("who", ["rival", "orderer"])
def test_after_a_takeover_every_link_leads_somewhere(world, taken_over, who):
    world.restore(taken_over[1], "2026-06-02 11:00")
    world.bill("2026-07-02 10:00")
    user = getattr(world, who)
    news = Notification.objects.filter(user=user).values_list("path", flat=True)
    to_visit = [(path, "news") for path in ("/", "/reports/", *news)]
    browser, seen = world.browser(user), {}
    while to_visit:
        path, found_on = to_visit.pop()
        if path in seen or re.match(r"/(static|api|calculators|price-lists|files|printouts)", path):
            continue
        response = browser.get(path, follow=True)
        seen[path] = (response.status_code, found_on)
        if "html" in response["Content-Type"]:
            links = re.findall(r'<a [^>]*href="(/[^"#?]*)(?<!pdf/)"', response.text)
            to_visit += [(link, path) for link in links]
    assert len(seen) > 30
    assert {path: each for path, each in seen.items() if each[0] != 200} == {}
