from datetime import date, timedelta
from decimal import Decimal
from functools import partial

import pytest
from django.core.exceptions import PermissionDenied

from tests.support.reading import at_once, page_text
from tests.support.world import circuit, rome
from trunkline.billing.models import Charge, Document
from trunkline.core.errors import InvalidInput
from trunkline.orders.models import Service
from trunkline.sla.models import Penalty, Ticket
from trunkline.sla.penalties.operations import claim
from trunkline.sla.tickets import operations as ticket_operations
from trunkline.sla.tickets.operations import reopen, report_fault

QUARTER, WHOLE = Decimal("847.68"), Decimal("3390.73")


def test_a_report_gets_its_number_time_and_deadline_at_once(world, service):
    world.set_clock("2026-05-04 09:15:40")
    body = {"service": service.reference, "description": "Down"}
    created = world.api(world.orderer).post("/api/v1/tickets/", body)
    got = [created.json()[key] for key in ("reference", "reported_at", "due_at")]
    assert (created.status_code, got) == (
        201,
        ["TKT-2026-00001", "2026-05-04T07:15:00Z", "2026-05-04T11:45:00Z"],
    )
    assert world.mails("received on 4 May 2026, 09:15. The repair is due by 4 May 2026, 13:45.")


def test_the_form_says_what_a_wasted_visit_costs_before_it_is_sent(world, service):
    form = page_text(world.browser(world.orderer).get("/tickets/new/"))
    assert "€270.00 · Leased lines" in form


def test_only_staff_can_log_a_fault_with_an_earlier_time(world, service):
    world.at("2026-05-04 13:00")
    body = {
        "service": service.reference,
        "description": "Down",
        "channel": "fax",
        "reported_at": "2026-05-04T11:59",
    }
    assert world.api(world.orderer).post("/api/v1/tickets/", body).status_code == 400
    with pytest.raises(PermissionDenied):
        report_fault(
            actor=world.orderer, service=service, description="x", reported_at=rome("2026-05-04")
        )
    assert world.api(world.staff).post("/api/v1/tickets/", body).status_code == 201
    ticket = Ticket.objects.get()
    assert (ticket.due_at, ticket.recorded_at) == (
        rome("2026-05-04 16:29"),
        rome("2026-05-04 13:00"),
    )


@pytest.mark.parametrize("when", ["2026-04-09 23:59", "2026-05-04 11:00", "2026-05-05 10:01"])
def test_a_fault_cannot_be_before_the_service_inside_another_or_in_the_future(world, service, when):
    world.fault(service, "2026-05-04 10:00", "2026-05-04 12:00")
    world.at("2026-05-05 10:00")
    with pytest.raises(InvalidInput, match="reported_at"):
        report_fault(actor=world.staff, service=service, description="x", reported_at=rome(when))


def test_a_second_report_joins_the_ticket_and_the_earliest_time_counts(world, service):
    ticket = world.report(service, "2026-05-04 10:00")
    assert world.report(service, "2026-05-04 11:00").due_at == rome("2026-05-04 14:30")
    joined, is_new = report_fault(
        actor=world.staff,
        service=service,
        description="By fax",
        reported_at=rome("2026-05-04 09:00"),
    )
    assert (joined, is_new, joined.due_at) == (ticket, False, rome("2026-05-04 13:30"))


def test_simultaneous_reports_make_one_ticket(threaded_world):
    threaded_world.service("2026-04-10")
    report = partial(report_fault, actor=threaded_world.orderer, description="Down")
    results = at_once(*(partial(report, service=Service.objects.get()) for _ in range(4)))
    assert sorted(is_new for _ticket, is_new in results) == [False, False, False, True]


def test_meeting_the_deadline_exactly_is_on_time(world, service):
    world.fault(service, "2026-05-04 10:00", "2026-05-04 14:30")
    assert not Penalty.objects.exists()


def test_a_late_repair_can_be_claimed_for_three_months_from_the_fault(world, service):
    world.fault(service, "2026-05-04 10:00", "2026-05-04 14:31")
    penalty = Penalty.objects.get()
    assert (penalty.status, penalty.amount, penalty.claim_until) == (
        "claimable",
        QUARTER,
        date(2026, 8, 4),
    )


def test_a_slow_circuit_is_due_in_working_hours_and_late_in_longer_ones(world):
    service = world.service("2026-03-20", circuit(circuit="64k", interface="v35"))
    ticket = world.fault(service, "2026-05-08 08:00", "2026-05-11 09:00")
    # Due Friday at 16:00; late until 20:00, on Saturday morning, and an hour on Monday.
    assert (ticket.due_at, ticket.late) == (rome("2026-05-08 16:00"), timedelta(hours=10))
    assert Penalty.objects.get().amount == 2 * Decimal("472.47")


def test_premium_repair_has_its_own_times_and_table(world):
    service = world.service("2026-04-10", circuit(premium_repair=True))
    ticket = world.fault(service, "2026-05-09 22:00", "2026-05-10 07:00")
    assert (ticket.due_at, Penalty.objects.get().amount) == (
        rome("2026-05-10 06:00"),
        Decimal("1186.76"),
    )


@pytest.mark.parametrize(
    ("cause", "charged"),
    [("force_majeure", []), ("third_party", []), ("customer", [270]), ("no_fault", [270])],
)
def test_other_causes_earn_no_penalty_and_a_wasted_visit_is_charged(world, service, cause, charged):
    ticket = world.fault(service, "2026-05-04 10:00", "2026-05-05 10:00", cause)
    assert Penalty.objects.values_list("status", "amount").get() == ("void", 0)
    assert [c.amount for c in Charge.objects.filter(source__startswith=ticket.reference)] == charged


def test_in_a_special_area_the_agreed_time_binds(world, service):
    ticket = world.report(service, "2026-05-04 10:00")
    diagnose = partial(
        ticket_operations.diagnose,
        actor=world.staff,
        ticket=ticket,
        cause="special_area",
        diagnosis="By boat",
    )
    with pytest.raises(InvalidInput, match="agreed_due_at"):
        diagnose()
    diagnose(agreed_due_at=rome("2026-05-06 12:00"))
    world.restore(ticket, "2026-05-06 17:00", "special_area")
    assert Penalty.objects.get().amount == WHOLE


def test_reopening_runs_the_same_clock_on_and_takes_back_a_wasted_visit(world, service):
    ticket = world.restore(
        world.report(service, "2026-05-04 10:00"), "2026-05-04 11:00", "no_fault"
    )
    world.at("2026-05-04 12:00")
    reopen(actor=world.orderer, ticket=ticket, reason="Still down")
    world.restore(ticket, "2026-05-04 15:00")
    assert Penalty.objects.get().amount == QUARTER
    assert sum(c.amount for c in Charge.objects.filter(source__startswith=ticket.reference)) == 0


def test_a_report_after_a_restoration_is_a_new_fault(world, service):
    first = world.restore(world.report(service, "2026-05-04 10:00"), "2026-05-04 11:00")
    second = world.report(service, "2026-05-06 10:00")
    assert (world.settled(first).status, second.due_at) == ("closed", rome("2026-05-06 14:30"))
    assert not Penalty.objects.exists()


def test_a_penalty_found_after_its_date_can_still_be_claimed_for_a_fortnight(world, service):
    ticket = world.fault(service, "2026-05-04 10:00", "2026-05-04 11:00")
    world.at("2026-09-01 10:00")
    ticket_operations.correct(
        actor=world.staff, ticket=ticket, reason="Log", reported_at=rome("2026-05-03 22:00")
    )
    world.at("2026-09-15 23:59")
    assert Penalty.objects.values_list("status", "claim_until").get() == (
        "claimable",
        date(2026, 9, 15),
    )


def test_staff_cannot_approve_an_amount_that_they_have_not_seen(world, service):
    ticket = world.fault(service, "2026-05-04 10:00", "2026-05-04 15:00")
    penalty, staff = Penalty.objects.get(), world.browser(world.staff)
    claim(actor=world.orderer, penalty=penalty)
    assert b'name="shown_amount" value="847.68"' in staff.get(penalty.get_absolute_url()).content
    ticket_operations.correct(
        actor=world.staff, ticket=ticket, reason="Log", reported_at=rome("2026-05-03 22:00")
    )
    refused = staff.post(f"/penalties/{penalty.reference}/approve/", {"shown_amount": "847.68"})
    assert "The penalty is now €3,390.73. Nothing was approved." in page_text(refused)


def test_a_claim_survives_a_reopening(world, service):
    ticket = world.restore(world.report(service, "2026-05-04 10:00"), "2026-05-04 15:00")
    claim(actor=world.orderer, penalty=Penalty.objects.get())
    reopen(actor=world.orderer, ticket=ticket, reason="Still down")
    world.restore(ticket, "2026-05-04 19:00")
    assert Penalty.objects.values_list("status", "amount").get() == ("claimed", WHOLE)


def test_a_ticket_that_nobody_confirms_closes_after_three_days(world, service):
    ticket = world.restore(world.report(service, "2026-05-04 10:00"), "2026-05-04 11:00")
    world.at("2026-05-07 11:00")
    assert world.settled(ticket).status == "closed"
    assert world.report(service, "2026-05-07 12:00") != ticket


def test_a_corrected_time_posts_only_the_difference(world, service):
    world.change_agreement(credits_without_claim=True)
    ticket = world.fault(Service.objects.get(), "2026-05-04 10:00", "2026-05-04 15:00")
    world.at("2026-05-20 10:00")
    staff, url = world.api(world.staff), f"/api/v1/tickets/{ticket.reference}/correct/"
    for restored_at in ("19:00", "19:30", "14:00"):
        assert (
            staff.post(
                url, {"restored_at": f"2026-05-04T{restored_at}", "reason": "Log"}
            ).status_code
            == 200
        )
    statements = Document.objects.filter(kind="penalty_statement").order_by("pk")
    assert [statement.total for statement in statements] == [-QUARTER, QUARTER - WHOLE, WHOLE]
    assert statements.last().amount_due == 0
    assert world.bill("2026-06-01 10:00")[0].set_off == 0
    assert world.settled(Penalty.objects.get()).status == "void"


def test_a_correction_cannot_make_faults_overlap(world, service):
    first = world.fault(service, "2026-05-04 10:00", "2026-05-04 11:00")
    second = world.fault(service, "2026-05-04 12:00", "2026-05-04 13:00")
    with pytest.raises(InvalidInput, match="restored_at"):
        ticket_operations.correct(
            actor=world.staff, ticket=first, reason="x", restored_at=rome("2026-05-04 12:01")
        )
    with pytest.raises(InvalidInput, match="reported_at"):
        ticket_operations.correct(
            actor=world.staff, ticket=second, reason="x", reported_at=rome("2026-05-04 10:59")
        )


def test_a_january_ticket_shows_the_same_figures_in_july(world, service):
    ticket = world.fault(service, "2027-01-11 10:00", "2027-01-11 19:00")

    def figures():
        text = page_text(world.browser(world.viewer).get(ticket.get_absolute_url()))
        return text[text.index("Reported") : text.index("Penalty PEN")]

    in_january = figures()
    world.at("2027-07-12 10:00")
    assert figures() == in_january
    assert "Repair due11 Jan 2027, 14:30" in in_january
    assert "Counted 4 h 30 min Late 4 h 30 min" in in_january


def test_a_closing_day_moves_open_tickets_but_not_closed_ones_or_placed_orders(world):
    slow = circuit(circuit="64k", interface="v35")
    orders = world.accepted(slow), world.accepted(slow)
    first, second = (world.deliver(order, "2026-03-20") for order in orders)
    still_open = world.report(second, "2026-05-04 12:00")
    closed = world.fault(first, "2026-05-04 12:00", "2026-05-05 13:00")
    world.at("2026-05-05 13:30")
    order = world.submit()
    world.at("2026-05-05 14:00")
    world.close_on("2026-05-05")
    assert world.settled(still_open).due_at == rome("2026-05-06 12:00")
    assert world.mails("A closing day moves the deadline")
    ticket_operations.correct(actor=world.staff, ticket=closed, reason="Looked again")
    assert (closed.due_at, closed.penalties.get().amount) == (
        rome("2026-05-05 12:00"),
        Decimal("118.12"),
    )
    assert not order.tariff.region.is_holiday(date(2026, 5, 5))
    assert world.submit().clock_starts_on == date(2026, 5, 6)


def test_among_very_many_services_the_reference_is_typed(world, service, monkeypatch):
    monkeypatch.setattr("trunkline.sla.tickets.service_field.MOST_SERVICES_LISTED", 0)
    browser, fault = world.browser(world.orderer), {"description": "Down"}
    assert service.reference not in browser.get("/tickets/new/").text

    looked_up = browser.post("/tickets/new/", fault | {"service": "2 Mbit/s"})
    assert f"These match: {service.reference}" in page_text(looked_up)
    rivals = world.browser(world.rival).post("/tickets/new/", fault | {"service": "2 Mbit/s"})
    assert service.reference not in rivals.text
    assert not Ticket.objects.exists()

    browser.post("/tickets/new/", fault | {"service": f" {service.reference.lower()} "})
    assert Ticket.objects.get().service == service
