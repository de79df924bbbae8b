"""The circuit costs 1,998.00 once and 3,390.73 a month. A fibre line costs 2,000 and 280."""

from datetime import date

import pytest

from tests.support.leased_lines import LeasedLines
from tests.support.mobile import Mobile, sim
from tests.support.own_offers import RACK, OwnCarrier
from tests.support.world import party
from trunkline.accounts.models import Agreement, Customer
from trunkline.activity.models import Entry, Printout
from trunkline.billing.models import Document
from trunkline.orders.models import Order, Service
from trunkline.sla.models import Penalty


def order_of(service):
    return service.order_items.earliest("pk").order


def second_agreement(agreement):
    other = Agreement.objects.get(pk=agreement.pk)
    other.pk, other.reference = None, "SECOND"
    other.save()
    return other


@pytest.mark.parametrize(
    ("day", "owed"),
    [
        # 1,998.00 + 3,390.73 x 11 / 30 = 1,243.27, and May.
        ("2026-04-20", "6632.00"),
        # 1,998.00 + 3,390.73 x 2 / 31 = 218.76, and April and May.
        ("2026-03-30", "8998.22"),
        # 1,998.00 + 3,390.73 x 30 / 31 = 3,281.35.
        ("2026-05-02", "5279.35"),
    ],
)
@pytest.mark.parametrize("is_billed", [True, False])
def test_a_corrected_delivery_is_billed_from_its_right_day(world, office, day, owed, is_billed):
    service = world.service("2026-04-10")
    issued = world.bill("2026-05-03 09:00") if is_billed else []
    world.at("2026-05-04 09:00")
    office.correct(order_of(service), "correct-delivery", delivered_on=day)
    first = date.fromisoformat(day)
    assert world.settled(service).started_on == first
    assert service.committed_until == first.replace(year=2027, day=first.day - 1)
    assert office.billed("2026-06-03 09:00", service) == owed
    # 1,998.00 + 3,390.73 x 21 / 30, line by line: 2 x 185.51 + 2,002.50.
    assert [str(Document.objects.get(pk=each.pk).net) for each in issued] == ["4371.52"] * is_billed


def test_a_services_timeline_says_why_it_has_a_second_first_day(world, office):
    service = world.service("2026-04-10")
    world.at("2026-05-04 09:00")
    office.correct(order_of(service), "correct-delivery", delivered_on="2026-04-20")
    first, why, second = world.sentences(service)
    assert first.startswith("In service from 10 Apr 2026")
    assert why == "The day of delivery is corrected from 10 Apr 2026 to 20 Apr 2026."
    assert second.startswith("In service from 20 Apr 2026")


def test_the_preview_says_what_then_happens_and_changes_nothing(world, office):
    service = world.service("2026-04-10")
    world.bill("2026-05-03 09:00")
    entries = Entry.objects.count()
    effects = office.preview(order_of(service), "correct-delivery", delivered_on="2026-04-20")
    assert f"{service}, end of the term: 9 Apr 2027 → 19 Apr 2027" in effects
    assert [each for each in effects if "€2,373.52 → €1,243.27" in each]
    assert "€1,130.25 less" in effects[-1]
    assert (world.settled(service).started_on, Entry.objects.count()) == (
        date(2026, 4, 10),
        entries,
    )


def test_the_dialog_corrects_only_what_it_has_shown(world, office):
    order = order_of(world.service("2026-04-10"))
    browser, url = world.browser(world.staff), f"/orders/{order}/correct-delivery/"
    typed = {"delivered_on": "2026-04-08", "reason": "Mistyped"}
    shown = browser.post(url, typed).context["previewed"]
    browser.post(url, typed | {"delivered_on": "2026-04-07", "previewed": shown})
    assert world.settled(order).delivered_on == date(2026, 4, 10)
    browser.post(url, typed | {"previewed": shown})
    assert world.settled(order).delivered_on == date(2026, 4, 8)
    assert world.mails("corrected from 10 Apr 2026 to 8 Apr 2026")
    assert Printout.objects.filter(filename__contains="delivery-report").count() == 2


def test_a_penalty_follows_the_corrected_day_also_once_it_is_credited(world, office):
    world.change_agreement(credits_without_claim=True)
    order = order_of(world.service("2026-04-30"))
    penalty = Penalty.objects.get()
    assert penalty.credited > 0
    assert [
        e
        for e in office.preview(order, "correct-delivery", delivered_on="2026-03-20")
        if "Penalty" in e
    ]
    office.correct(order, "correct-delivery", delivered_on="2026-03-20")
    assert (world.settled(penalty).amount, penalty.credited) == (0, 0)


@pytest.mark.parametrize(
    ("day", "cause"),
    [
        ("2026-03-01", "was received on"),
        ("2026-04-21", "Choose a day"),
        ("2026-04-16", "was in use"),
    ],
)
def test_a_delivery_that_cannot_have_been_is_refused(world, office, day, cause):
    service = world.service("2026-04-10")
    world.fault(service, "2026-04-15 10:00", "2026-04-15 11:00")
    world.at("2026-04-20 10:00")
    assert cause in office.refuses(order_of(service), "correct-delivery", delivered_on=day)
    assert world.settled(service).started_on == date(2026, 4, 10)


def test_later_orders_are_carried_out_again_on_top(world, office):
    lines = LeasedLines(world)
    service = world.service("2026-04-10")
    change = lines.order("speed", service, circuit="34m", interface="g703")
    lines.deliver(change, "2026-05-11")
    after = world.settled(service).monthly
    assert str(change) in office.refuses(order_of(service), "undo-delivery")
    office.correct(order_of(service), "correct-delivery", delivered_on="2026-04-01")
    versions = service.versions.values_list("valid_from", "valid_to")
    assert list(versions) == [(date(2026, 4, 1), date(2026, 5, 10)), (date(2026, 5, 11), None)]
    assert world.settled(service).monthly == after
    office.correct(change, "undo-delivery")
    assert str(world.settled(service).monthly) == "3390.73"
    assert service.committed_until == date(2027, 3, 31)
    # 1,998.00, and April and May.
    assert office.billed("2026-06-03 09:00", service) == "8779.46"


def test_a_delivery_on_the_wrong_order_is_undone_and_credited(world, office):
    wrong = world.service("2026-04-10")
    order = order_of(wrong)
    world.bill("2026-05-03 09:00")
    order = office.correct(order, "undo-delivery")
    assert (order.status, world.settled(wrong).is_void) == ("accepted", True)
    assert Penalty.objects.get().status == "accruing"
    assert "Void" in world.browser(world.viewer).get(wrong.get_absolute_url()).text
    right = world.deliver(order, "2026-05-31")
    assert office.billed("2026-06-03 09:00", wrong) == "0.00"
    # 1,998.00 + 3,390.73 / 31 = 109.38.
    assert office.billed("2026-06-03 10:00", right) == "2107.38"


def test_the_due_date_follows_a_corrected_receipt(world, office):
    their_due = world.submit().due_on
    world.at("2026-03-10 10:00")
    order = world.accepted()
    assert "received_at" in office.refuses(order, "correct-receipt", received_at="2026-03-11T10:00")
    order = office.correct(order, "correct-receipt", received_at="2026-03-02T10:00")
    assert order.due_on == their_due


def test_a_reinstated_order_owes_no_cancellation_fee_and_keeps_its_date(world, office):
    order = world.settled(world.accepted())
    due = order.due_on
    world.at("2026-03-25 10:00")
    assert office.act(world.orderer, order, "cancel").cancellation_fee > 0
    world.bill("2026-04-03 09:00")
    order = office.correct(order, "reinstate")
    assert (order.status, order.due_on) == ("accepted", due)
    assert office.billed("2026-05-03 09:00") == "0.00"
    assert Penalty.objects.get().status == "accruing"


def test_a_void_order_leaves_nothing_owed(world, office):
    service = world.service("2026-04-30")
    world.bill("2026-05-03 09:00")
    assert office.correct(order_of(service), "void").status == "void"
    assert office.billed("2026-06-03 09:00") == "0.00"
    assert Penalty.objects.get().status == "void"


@pytest.fixture
def ended(world, fibre):
    """A line from 2 March to 30 June. Its term runs to 1 March 2027."""
    trunk = fibre.trunk()
    line = fibre.line(trunk)
    fibre.about(line, "termination", last_day="2026-06-30")
    world.bill("2026-07-03 09:00")
    return trunk, world.settled(line)


def test_a_reinstated_line_is_billed_as_if_it_had_never_ended(world, fibre, office, ended):
    trunk, line = ended
    assert office.correct(line, "reinstate").status == "active"
    assert trunk.bookings.get().line == line
    # 2,000 + 280 x 30 / 31 = 270.97, and April to August, in advance.
    assert office.billed("2026-08-03 09:00", line) == "3670.97"


def test_not_if_its_svlan_has_been_taken(world, fibre, office, ended):
    trunk, line = ended
    other = fibre.line(trunk)
    assert f"has since been taken by {other}" in office.refuses(line, "reinstate")
    assert world.settled(line).ended_on == date(2026, 6, 30)


@pytest.mark.parametrize("day", ["2026-05-31", "2026-07-02", "2026-07-31"])
def test_a_corrected_last_day_costs_what_a_notice_for_it_would_have(world, fibre, office, day):
    trunk = fibre.trunk()
    line, twin = fibre.line(trunk), fibre.line(trunk, svlan=77)
    fibre.about(line, "termination", last_day="2026-06-30")
    fibre.about(twin, "termination", last_day=day)
    world.bill("2026-07-03 09:00")
    office.correct(line, "correct-last-day", last_day=day)
    assert office.billed("2026-09-03 09:00", line) == office.billed("2026-09-03 10:00", twin)
    assert world.settled(line).ended_on == date.fromisoformat(day)


def test_a_tronc_that_carries_a_line_cannot_be_void(world, fibre, office):
    trunk = fibre.trunk()
    line = fibre.line(trunk)
    assert f"{line} needs {trunk}" in office.refuses(order_of(trunk), "void")


@pytest.mark.parametrize(("keeps_fees", "owed"), [(True, "5388.73"), (False, "4258.50")])
def test_a_suspension_with_or_without_fees(world, office, keeps_fees, owed):
    service = world.service("2026-04-01")
    world.at("2026-04-12 10:00")
    office.correct(service, "suspend", first_day="2026-04-11", keeps_fees=keeps_fees)
    report = {"service": service.reference, "description": "Down"}
    assert (
        "is suspended" in office.post("tickets", report, world.orderer).json()["error"]["message"]
    )
    world.at("2026-04-21 10:00")
    assert office.correct(service, "resume").suspension is None
    # 1,998.00, and April or twice 10 of its 30 days: each 2 x 88.34 + 953.57.
    assert office.billed("2026-05-03 09:00", service) == owed
    office.correct(service, "withdraw-suspension")
    assert office.billed("2026-06-03 09:00", service) == "8779.46"


def test_none_begins_during_a_fault(world, office):
    service = world.service("2026-04-01")
    ticket = world.report(service, "2026-04-12 10:00")
    assert str(ticket) in office.refuses(service, "suspend", first_day="2026-04-12")


def test_a_suspended_sim_pays_nothing(world, office):
    mobile = Mobile(world)
    card, twin = mobile.sims(sim(), sim())
    office.correct(card, "suspend", keeps_fees=False)
    world.bill("2026-05-03 09:00")
    assert mobile.bill(card).total == 0 < mobile.bill(twin).total


def test_one_of_several_sims_is_reinstated_alone(world, office):
    mobile = Mobile(world)
    cards = mobile.sims(sim(), sim())
    mobile.order("ending", services=[each.reference for each in cards], last_day="2026-03-10")
    world.at("2026-03-20 10:00")
    office.correct(cards[0], "reinstate")
    assert [world.settled(each).ended_on for each in cards] == [None, date(2026, 3, 10)]


def test_a_service_moves_with_its_price_and_its_days_are_billed_once(world, office):
    service = world.service("2026-04-01")
    other = second_agreement(world.agreement)
    world.bill("2026-05-03 09:00")
    strangers = world.agree(party(Customer, "Stranger"))
    assert "agreement" in office.refuses(service, "move", agreement=strangers.pk)
    service = office.correct(service, "move", agreement=other.pk, first_day="2026-04-16")
    assert (service.agreement, service.committed_until) == (other, date(2027, 3, 31))
    world.bill("2026-06-03 09:00")
    # Half of April (2 x 132.51 + 1,430.36), and May.
    assert str(Document.objects.get(agreement=other).net) == "5086.11"
    office.correct(Order.objects.get(agreement=other), "void")
    assert world.settled(service).agreement == world.agreement
    assert office.billed("2026-07-03 09:00", service) == "12170.19"


def test_a_line_moves_with_its_tronc(world, fibre, office):
    line = fibre.line(fibre.trunk())
    other = second_agreement(fibre.agreement)
    office.correct(line, "move", agreement=other.pk)
    assert Service.objects.filter(agreement=other).count() == 2


def test_on_an_own_offer(world, office):
    carrier = OwnCarrier(world)
    carrier.sell("colocation")
    orders = [carrier.order("colocation.rack", RACK) for _each in range(2)]
    carrier.deliver(orders[1], "2026-03-10")
    wrong = carrier.deliver(orders[0], "2026-03-20")
    world.bill("2026-04-03 09:00")
    office.correct(orders[0], "correct-delivery", delivered_on="2026-03-10")
    right = orders[1].items.get().service
    assert office.billed("2026-06-03 09:00", wrong) == office.billed("2026-06-03 10:00", right)
    assert world.settled(wrong).committed_until == right.committed_until


def test_each_needs_a_reason_and_the_duty(world, office):
    order = order_of(world.service())
    assert "reason" in office.refusal(world.staff, order, "undo-delivery")
    world.staff.duties = ["sales", "faults", "billing"]
    world.staff.save()
    for user in (
        world.staff,
        world.account_admin,
    ):
        assert office.attempt(user, order, "void", reason="Why").status_code == 403
