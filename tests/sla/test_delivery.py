"""The default order is placed on 2 March 2026, due on 22 April, at 3,390.73 a month."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.world import circuit
from trunkline.billing.models import Charge
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.ordering import cancellation
from trunkline.sla.delivery.operations import end_delay, record_delay
from trunkline.sla.models import Penalty


def delay(world, order, cause, **days):
    dates = {name: date.fromisoformat(day) for name, day in days.items()}
    record_delay(
        actor=world.staff, order=order, cause=cause, reason="Because of the bridge", **dates
    )
    return str(world.settled(order).due_on)


def test_the_clock_starts_from_when_the_order_came_not_when_the_worker_ran(world, monkeypatch):
    world.set_clock("2026-04-03 16:30")  # Good Friday; Easter Monday is a holiday.
    with monkeypatch.context() as worker_away:
        worker_away.setattr(world, "work", lambda: None)
        order = world.submit()
    assert order.due_on is None
    world.at("2026-04-20 10:00")
    order.refresh_from_db()
    assert (order.clock_starts_on, order.due_on) == (date(2026, 4, 7), date(2026, 5, 28))
    assert world.mails("Delivery is due by 28 May 2026")


def test_staff_are_warned_once_and_both_sides_hear_of_the_breach_once(world):
    world.accepted()
    world.at("2026-04-16 23:59")
    assert not world.mails("deadline is near")
    for when in ("04-17 00:00", "04-18 00:00", "04-22 23:59"):
        world.at(f"2026-{when}")
    assert [mail.recipients for mail in world.mails("deadline is near")] == [[world.staff.email]]
    assert not Penalty.objects.exists()
    for when in ("04-23 00:00", "04-24 00:00", "04-26 00:00"):
        world.at(f"2026-{when}")
    (breach,) = world.mails("has passed")
    assert {world.staff.email, world.customer.email} <= set(breach.recipients)


def test_the_penalty_grows_as_table_2_says(world):
    world.accepted()
    amounts = []
    for day in ("04-23", "04-24", "04-25", "04-30", "05-08", "05-22", "05-23", "05-24"):
        world.at(f"2026-{day} 00:00")
        amounts.append(str(Penalty.objects.get(status="accruing").amount))
    thirty, fifty, all_, twice = "1017.22", "1695.37", "3390.73", "6781.46"
    assert amounts == [thirty, thirty, fifty, all_, twice, twice, "7007.51", "7233.56"]
    assert (
        str(Penalty.objects.get().steps[-1])
        == "Without delivery, it rises to 7,459.61 on 25 May 2026."
    )


def test_premium_delivery_is_sooner_and_options_are_not_in_the_penalty_base(world):
    order = world.accepted(circuit(premium_provisioning=True, premium_repair=True))
    world.deliver(order, "2026-04-17")
    penalty = Penalty.objects.get()
    assert (penalty.monthly_fee, penalty.amount) == (Decimal("3390.73"), Decimal("1356.29"))  # 40%


def test_a_delivery_recorded_late_but_made_in_time_costs_nothing(world):
    order = world.accepted()
    world.at("2026-04-28 10:00")
    deliver(actor=world.staff, order=order, delivered_on=date(2026, 4, 22))
    world.work()
    assert Penalty.objects.values_list("status", "amount").get() == ("void", 0)


def test_an_order_that_is_cancelled_earns_no_penalty(world):
    order = world.accepted()
    world.at("2026-04-28 10:00")
    cancellation.cancel(actor=world.orderer, order=order)
    world.at("2026-05-28 10:00")
    assert Penalty.objects.get().status == "void"


@pytest.mark.parametrize("cause", ["permits", "special_area", "infrastructure"])
def test_causes_1_to_3_need_notice_within_15_days_of_the_dit(world, cause):
    order = world.accepted()
    world.at("2026-03-17 23:59")
    assert delay(world, order, cause, new_due="2026-06-01") == "2026-06-01"
    world.at("2026-03-18 00:00")
    with pytest.raises(NotOffered, match="17 Mar 2026"):
        delay(world, order, cause, new_due="2026-07-01")


def test_a_move_has_a_reason_an_author_and_a_notice_and_the_new_date_binds(world):
    order = world.accepted()
    delay(world, order, "permits", new_due="2026-06-01")
    (notice,) = world.mails("moves from 22 Apr 2026 to 1 Jun 2026")
    assert world.customer.email in notice.recipients
    assert "Because of the bridge" in notice.body
    assert order.delays.get().author == world.staff
    world.deliver(order, "2026-06-02")
    assert Penalty.objects.get().amount == Decimal("1017.22")


def test_a_closed_site_adds_a_fifth_of_the_time_once(world):
    order = world.accepted()
    for _ in range(2):  # 20% of 51 days, rounded up, is 11.
        assert (
            delay(world, order, "site_closed", started_on="2026-03-02", ended_on="2026-03-02")
            == "2026-05-03"
        )


def test_a_site_that_closes_after_the_due_date_does_not_undo_the_lateness(world):
    order = world.accepted()
    world.at("2026-04-30 10:00")
    with pytest.raises(NotOffered, match="late already"):
        delay(world, order, "site_closed", started_on="2026-04-30")
    delay(world, order, "site_closed_waiting", started_on="2026-04-30")
    world.at("2026-06-30 10:00")
    assert Penalty.objects.get().amount == Decimal("3390.73")


def test_overlapping_suspensions_count_once_and_add_to_a_notified_date(world):
    order = world.accepted()
    delay(world, order, "permits", new_due="2026-06-01")
    world.at("2026-03-30 10:00")
    assert (
        delay(world, order, "customer", started_on="2026-03-10", ended_on="2026-03-20")
        == "2026-06-11"
    )
    assert (
        delay(world, order, "customer", started_on="2026-03-15", ended_on="2026-03-25")
        == "2026-06-16"
    )


def test_a_stopped_clock_accrues_nothing_and_restarts_where_it_was(world):
    order = world.accepted()
    world.at("2026-04-01 10:00")
    delay(world, order, "site_closed_waiting", started_on="2026-04-01")
    world.at("2026-06-01 10:00")
    assert not Penalty.objects.exists()
    with pytest.raises(WrongState):
        deliver(actor=world.staff, order=order, delivered_on=date(2026, 6, 1))
    end_delay(actor=world.staff, order=order, delay=order.delays.get(), ended_on=date(2026, 6, 1))
    assert order.due_on == date(2026, 6, 22)
    world.at("2026-09-10 10:00")
    assert (world.settled(order).status, Penalty.objects.get().status) == ("accepted", "accruing")


@pytest.mark.parametrize("cause", ["site_closed", "site_closed_waiting"])
def test_a_site_still_closed_six_months_after_the_dit_cancels_the_order(world, cause):
    order = world.accepted()
    delay(world, order, cause, started_on="2026-03-02")
    world.at("2026-09-01 23:59")
    assert world.settled(order).status == "accepted"
    world.at("2026-09-09 10:00")
    assert world.settled(order).status == "cancelled"
    assert Charge.objects.values_list("amount", "occurred_on").get() == (1998, date(2026, 9, 2))


@pytest.mark.parametrize(
    ("cause", "days", "field"),
    [
        ("permits", {}, "new_due"),
        ("permits", {"new_due": "2026-04-22"}, "new_due"),
        ("customer", {"started_on": "2026-03-03"}, "started_on"),
        ("customer", {"started_on": "2026-03-02", "ended_on": "2026-03-01"}, "ended_on"),
        ("weather", {}, "cause"),
    ],
)
def test_a_bad_delay_names_its_field(world, cause, days, field):
    with pytest.raises(InvalidInput) as refused:
        delay(world, world.accepted(), cause, **days)
    assert refused.value.field == field
