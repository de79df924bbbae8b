from decimal import Decimal

from django.db import transaction

from tests.support.reading import page_text
from tests.support.world import circuit
from trunkline.activity import tasks
from trunkline.activity.models import Mail
from trunkline.orders.models import Order
from trunkline.sla.models import ClosedYear, Penalty, Ticket
from trunkline.sla.tickets.operations import assign, diagnose


def test_assignee_and_escalation_contact_hear_before_a_breach_and_at_it_once_each(world, service):
    world.provider.escalation_email = "duty@seller.example"
    world.provider.save()
    ticket = world.report(service, "2026-05-04 10:00")
    assign(actor=world.staff, ticket=ticket, assignee=world.staff)

    def heard(when):
        world.at(f"2026-05-04 {when}")
        return [len(world.mails(text)) for text in ("near: the repair", "has passed")]

    assert [heard(when) for when in ("13:22", "13:23", "14:30", "14:31")] == [
        [0, 0],
        [1, 0],
        [1, 0],
        [1, 1],
    ]
    diagnose(actor=world.staff, ticket=ticket, cause="provider", diagnosis="A card")
    assert heard("20:00") == [1, 1]
    for text in ("near: the repair", "has passed"):
        assert world.mails(text)[0].recipients == ["duty@seller.example", world.staff.email]


def test_the_penalty_follows_each_started_hour(world, service):
    world.report(service, "2026-05-04 10:00")
    amounts = []
    for when in ("04 18:30", "04 18:31", "05 00:30", "05 00:31", "05 01:31"):
        world.at(f"2026-05-{when}")
        amounts.append(str(Penalty.objects.get().amount))
    assert amounts == ["847.68", "3390.73", "6781.46", "7007.51", "7233.56"]


def test_an_hour_that_ends_at_closing_time_rings_again_next_morning(world):
    service = world.service("2026-03-20", circuit(circuit="64k", interface="v35"))
    world.report(service, "2026-05-04 08:00")
    for when, amount in (
        ("04 20:00:01", "118.12"),
        ("05 08:00:00", "118.12"),
        ("05 08:00:01", "472.47"),
    ):
        world.at(f"2026-05-{when}")
        assert Penalty.objects.get().amount == Decimal(amount)


def test_one_sweep_after_a_week_without_a_worker_gives_the_same_results(world, service):
    world.fault(service, "2027-01-10 10:00", "2027-01-15 10:00")
    world.at("2027-02-15 10:00")
    world.accepted()
    other = world.service("2027-03-01")
    world.at("2027-03-08 10:00")
    world.submit("quote")
    world.report(other, "2027-04-05 10:00")
    world.restore(world.report(service, "2027-04-05 10:30"), "2027-04-05 11:00")

    def results():
        return (
            list(Order.objects.values_list("reference", "status")),
            list(Ticket.objects.values_list("reference", "status")),
            sorted(Penalty.objects.values_list("source", "status", "amount", "claim_until")),
            list(ClosedYear.objects.values_list("first_day", "percent")),
            sorted(
                Mail.objects.exclude(subject__contains="PEN-").values_list("subject", "recipients")
            ),
        )

    before = results()
    with transaction.atomic():
        for hour in range(12, 7 * 24 + 13, 6):
            world.at(f"2027-04-{5 + hour // 24:02} {hour % 24:02}:00")
        undisturbed = results()
        transaction.set_rollback(True)
    assert results() == before != undisturbed
    tasks.sweep()
    assert results() == undisturbed


def test_the_board_puts_least_time_first_and_says_what_breaches_cost(world, service):
    other = world.service("2026-04-20")
    afternoon = world.report(service, "2026-05-04 07:00")
    morning = world.report(other, "2026-05-04 09:00")
    world.at("2026-05-04 14:00")
    page = world.browser(world.staff).get("/board/")
    assert list(page.context["table"].data) == [morning, afternoon]
    for expected in ("30 min late", "5 h left", "Open breaches have cost so far: €847.68"):
        assert expected in page_text(page)


def test_a_deadline_that_passed_before_the_fault_was_entered_is_not_near(world, service):
    world.at("2026-05-06 10:00")
    fault = {"service": service.reference, "description": "Down", "channel": "phone"}
    fault["reported_at"] = "2026-05-04T10:00"
    assert world.api(world.staff).post("/api/v1/tickets/", fault).status_code == 201
    world.work()
    assert world.mails("The repair deadline")
    assert not world.mails("near: the repair")
