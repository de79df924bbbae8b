from decimal import Decimal

import pytest

from tests.support.interconnect import Interconnection
from tests.support.reading import pdf_text
from trunkline.activity.printouts import pdf_of
from trunkline.billing.deposits.operations import ask_for_deposit
from trunkline.billing.models import BillingRun, Document, OpenItem


def schedule(world, **terms):
    body = {"provider": world.provider.pk, "runs": "by_hand", **terms}
    response = world.api(world.admin).post("/api/v1/billing-schedules/", body, format="json")
    assert response.status_code == 201, response.text


def reminders(world, day):
    world.at(f"{day} 06:00")
    return world.mails("Payment reminder")


def test_reminders_go_out_on_the_schedules_days_and_then_staff_are_asked(world, books):
    books.invoice("100.00")  # Due on 1 April.
    schedule(world, reminder_days="7, 21")
    days = ("2026-04-07", "2026-04-08", "2026-04-21", "2026-04-22", "2026-06-01")
    assert [len(reminders(world, day)) for day in days] == [0, 1, 1, 2, 2]
    letter = pdf_text(pdf_of(world.mails("Payment reminder")[0].printouts.get()))
    assert "SEL-INV-2026-00001" in letter
    assert "122,00" in letter
    (decide,) = world.mails("Decide what follows")
    assert world.customer.email not in decide.recipients


def test_a_reminder_leaves_out_what_is_disputed_or_covered_by_credit(world, books):
    first, second = books.invoice("100.00", "50.00"), books.invoice("10.00", on="2026-03-03")
    books.act(world.orderer, first, "dispute", line=2, reason="No")
    books.act(world.staff, second, "record-payment", amount="34.20")
    schedule(world)
    assert reminders(world, "2026-04-07") == []
    assert OpenItem.objects.get(balance__lt=0).balance == Decimal("-22.00")  # 34.20 - 12.20
    (reminder,) = reminders(world, "2026-04-08")
    assert "100.00" in reminder.body


def test_a_monthly_run_starts_on_its_day_and_catches_up_once(world, books):
    books.fee("10.00", "2026-02-01")
    schedule(world, runs="monthly", day_of_month=3, reminder_days="")
    counts = []
    for moment in (
        "2026-03-03 05:59",
        "2026-03-03 06:00",
        "2026-04-02 06:00",
        "2026-04-09 12:00",
        "2026-04-10 06:00",
    ):
        world.at(moment)
        counts.append(Document.objects.count())
    assert counts == [0, 1, 1, 2, 2]
    assert BillingRun.objects.count() == 2


def steps(world, moment):
    world.at(moment)
    (row,) = world.api(world.staff).get("/api/v1/overdue/").json()["results"]
    return row["next_steps"]


def test_petrotel_may_demand_at_once_and_suspend_after_seven_days(world):
    operator = Interconnection(world)
    lpss = operator.launch()
    (invoice,) = world.bill("2026-03-18 09:00")  # Due on 1 April (§8.5).
    assert steps(world, "2026-04-07 23:00") == ["demand-payment"]
    assert steps(world, "2026-04-08 08:00") == ["demand-payment", "suspend-traffic"]
    assert not lpss.sanctions.exists()
    for action in ("demand-payment", "suspend-traffic"):
        operator.act(world.staff, invoice, action, reason="Unpaid")
    operator.act(world.staff, invoice, "record-payment")
    assert [each.kind for each in lpss.sanctions.filter(ended_on=None)] == ["late_payment"]
    assert world.mails("Traffic is to be restored")


@pytest.mark.parametrize(
    ("net", "taken", "left"), [("100.00", "122.00", 0), ("1000.00", "500.00", 720)]
)
def test_the_fibre_deposit_is_drawn_on_eight_days_after_a_formal_notice(
    world, books, fibre, net, taken, left
):
    fibre.submit("trunk", {"kind": "1g", "pop": "LIM"})
    deposit = ask_for_deposit(actor=world.staff, agreement=fibre.agreement, amount=Decimal(500))
    fibre.act(world.staff, deposit, "record-payment")
    invoice = books.invoice(net, agreement=fibre.agreement)
    assert steps(world, "2026-04-10 10:00") == ["formal-notice"]
    fibre.act(world.staff, invoice, "formal-notice")
    assert steps(world, "2026-04-18 23:00") == []
    assert steps(world, "2026-04-19 08:00") == ["draw-on-deposit"]
    fibre.act(world.staff, invoice, "draw-on-deposit")
    assert OpenItem.objects.get(document=invoice).balance == left
    assert (str(world.settled(deposit).difference), str(deposit.due_on)) == (taken, "2026-04-27")


def test_reminders_by_hand_come_on_top_of_the_schedule(world, books):
    invoice = books.invoice("100.00")  # Due on 1 April.
    schedule(world, reminder_days="7, 21")
    for day in ("2026-04-03", "2026-04-04"):
        world.at(f"{day} 10:00")
        books.act(world.staff, invoice.account, "remind")
    assert [len(reminders(world, day)) for day in ("2026-04-08", "2026-04-22")] == [3, 4]
    assert len(world.mails("Decide what follows")) == 1
    assert OpenItem.objects.get().reminders_sent == 4
