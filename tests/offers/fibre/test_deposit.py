from datetime import date

import pytest

from tests.support.fibre import line_answers
from tests.support.prepared import prepared
from trunkline.billing.models import Deposit
from trunkline.core.errors import NotOffered
from trunkline.sla.models import Penalty


def ask(fibre, **body):
    body = {"agreement": fibre.agreement.pk, **body}
    return fibre.world.api(fibre.world.staff).post("/api/v1/deposits/", body, format="json").json()


@prepared
def deposit(world, fibre, line):
    world.bill("2026-06-01 09:00")
    assert "3 months after" in str(ask(fibre)["error"])
    world.at("2026-06-02 10:00")
    assert ask(fibre)["required"] == "560.00"
    return Deposit.objects.get()


def test_with_a_troncs_order_staff_name_the_amount(fibre):
    fibre.submit("trunk", {"kind": "1g", "pop": "BOD"})
    assert "amount" in str(ask(fibre)["error"])
    assert ask(fibre, amount="3000")["required"] == "3000.00"
    assert "already" in str(ask(fibre, amount="3000")["error"])


def test_while_it_is_overdue_only_notice_can_be_given(world, fibre, trunk, line, deposit):
    world.at("2026-06-10 23:59")
    fibre.submit("line", line_answers(trunk, svlan=5))
    world.at("2026-06-11 00:00")
    fibre.act(world.staff, deposit, "record-payment", amount="500")
    with pytest.raises(NotOffered, match=deposit.reference):
        fibre.submit("line", line_answers(trunk, svlan=6))
    fibre.about(line, "termination", last_day="2027-03-31")
    assert fibre.act(world.staff, deposit, "record-payment").status == "held"
    assert fibre.submit("line", line_answers(trunk, svlan=6)).status == "received"


def test_each_quarter_it_becomes_two_months_of_what_was_invoiced(world, fibre, line, deposit):
    fibre.act(world.staff, deposit, "record-payment")
    fibre.change(line, "2026-07-01", speed=1000)
    for month in ("07", "08", "09"):
        world.bill(f"2026-{month}-01 18:00")
    world.at("2026-09-02 00:00")
    deposit = world.settled(deposit)
    assert (deposit.required, deposit.difference, deposit.due_on) == (1100, 540, date(2026, 9, 10))


def test_it_goes_back_two_months_after_the_last_service(world, fibre, trunk, deposit):
    fibre.act(world.staff, deposit, "record-payment")
    fibre.about(trunk, "termination", last_day="2026-07-15")
    world.at("2026-09-14 23:59")
    assert world.settled(deposit).status == "held"
    world.at("2026-09-15 00:00")
    assert "At most" in fibre.refusal(world.staff, deposit, "record-refund", amount="560.01")
    assert fibre.act(world.staff, deposit, "record-refund").status == "returned"


def test_deliveries_wait_for_an_overdue_deposit_while_fees_run(world, fibre, trunk):
    second = fibre.accept(fibre.submit("trunk", {"kind": "1g", "pop": "LIM"}), "2026-03-20")
    line = fibre.accept(fibre.submit("line", line_answers(trunk)), "2026-03-20")
    assert ask(fibre)["due_on"] == "2026-03-10"
    assert "wrong_state" in fibre.refusal(world.staff, second, "hold-back")
    world.at("2026-03-16 10:00")
    fibre.act(world.staff, second, "hold-back")
    assert "not running" in fibre.refusal(world.staff, line, "deliver", delivered_on="2026-03-16")
    world.at("2026-03-26 10:00")
    assert world.settled(line).items.get().service.started_on == date(2026, 3, 20)
    deposit = fibre.act(world.staff, Deposit.objects.get(), "record-payment", amount="500")
    assert world.settled(second).is_clock_stopped
    fibre.act(world.staff, deposit, "record-payment")
    # Ten days were lost.
    assert [world.settled(each).due_on for each in (second, line)] == [date(2026, 3, 30)] * 2
    assert not Penalty.objects.exclude(amount=0).exists()


@pytest.mark.parametrize("how", ["paid", "cancelled"])
def test_a_hold_and_its_billing_end_with_their_cause(world, fibre, trunk, how):
    second = fibre.accept(fibre.submit("trunk", {"kind": "1g", "pop": "LIM"}), "2026-03-20")
    line = fibre.accept(fibre.submit("line", line_answers(trunk)), "2026-04-20")
    ask(fibre)
    world.at("2026-03-16 10:00")
    fibre.act(world.staff, second, "hold-back")
    assert "end with their cause" in fibre.refusal(world.staff, line, "end-delay")
    world.at("2026-03-17 10:00")
    if how == "paid":
        fibre.act(world.staff, Deposit.objects.get(), "record-payment")
    else:
        fibre.act(world.orderer, second, "cancel")
    assert world.settled(line).due_on == date(2026, 4, 21)
    assert fibre.deliver(line, "2026-05-20").started_on == date(2026, 5, 20)
