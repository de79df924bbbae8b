from datetime import date, timedelta

import pytest

from tests.support.fibre import line_answers
from tests.support.prepared import prepared
from tests.support.reading import pdf_text
from trunkline.activity.models import Printout
from trunkline.activity.printouts import pdf_of
from trunkline.sla.models import Penalty


@prepared
def order(fibre, trunk):
    """Accepted on Monday 2 March 2026, and promised for Friday 10 April."""
    return fibre.accept(fibre.submit("line", line_answers(trunk)), "2026-04-10")


def penalties():
    return list(Penalty.objects.exclude(amount=0).values_list("amount", flat=True))


def test_silence_accepts_the_order_after_48_hours_and_the_avis_after_5_days(world, fibre, trunk):
    order = fibre.submit("line", line_answers(trunk))
    world.at("2026-03-04 09:59")
    assert world.settled(order).status == "received"
    world.at("2026-03-04 10:00")
    assert world.settled(order).due_on == date(2026, 4, 1)
    world.at("2026-03-31 11:00")
    fibre.act(world.staff, order, "deliver")
    # Easter Monday, 6 April, is no jour ouvré.
    world.at("2026-04-08 23:59")
    assert world.settled(order).status == "ready"
    world.at("2026-04-09 00:00")
    assert world.settled(order).delivered_on == date(2026, 3, 31)
    report = Printout.objects.get(filename=f"{order}-delivery-report.pdf")
    assert "Procès-verbal de recette" in pdf_text(pdf_of(report))


def test_a_contested_avis_leaves_the_provider_late(world, fibre, order):
    world.at("2026-04-10 11:00")
    fibre.act(world.staff, order, "deliver")
    fibre.act(world.orderer, order, "contest-delivery", reason="No light")
    line = fibre.deliver(order, "2026-04-14")
    # Saturday, Monday and Tuesday at 5% of 280.
    assert (line.started_on, penalties()) == (date(2026, 4, 14), [42])


@pytest.mark.parametrize(("cause", "owed"), [("provider", [42]), ("permit", [])])
def test_announcing_a_delay_excuses_it_only_for_an_exception(world, fibre, order, cause, owed):
    fibre.act(world.staff, order, "record-delay", cause=cause, new_due="2026-04-13", reason="Why")
    fibre.deliver(order, "2026-04-14")
    assert penalties() == owed


def test_the_customer_is_reminded_of_the_site_unless_they_confirmed_it(world, fibre, trunk, order):
    ready = fibre.accept(fibre.submit("line", line_answers(trunk, svlan=5)), "2026-04-10")
    fibre.act(world.orderer, ready, "site-ready")
    world.at("2026-03-30 23:00")
    assert not world.mails("Confirm on the order")
    world.at("2026-03-31 00:00")
    (mail,) = world.mails("Confirm on the order")
    assert order.reference in mail.subject


class TestWastedVisits:
    def visit(self, fibre, order, day, outcome="wasted"):
        world = fibre.world
        fibre.act(world.staff, order, "book-appointment", starts_at=f"{day}T09:00")
        world.at(f"{day} 10:00")
        return fibre.act(world.staff, order, "record-visit", outcome=outcome, note="At the door")

    def test_each_costs_300_and_suspends_the_date_until_access(self, fibre, order):
        assert self.visit(fibre, order, "2026-03-10").is_clock_stopped
        self.visit(fibre, order, "2026-03-17", "kept")
        assert (fibre.charges(order), order.due_on, order.is_clock_stopped) == (
            [300],
            date(2026, 4, 17),
            False,
        )

    def test_ten_silent_days_after_the_third_cancel_the_order(self, world, fibre, trunk, order):
        for day in ("2026-03-10", "2026-03-17", "2026-03-24"):
            self.visit(fibre, order, day)
        world.at("2026-04-03 23:59")
        assert world.settled(order).status == "queried"
        world.at("2026-04-04 00:00")
        # Over four weeks after acceptance: 2,000 + 6 x 280.
        assert (fibre.charges(order), fibre.booked(trunk)) == ([300, 300, 300, 3680], [])

    def test_an_answer_keeps_the_order(self, world, fibre, order):
        for day in ("2026-03-10", "2026-03-17", "2026-03-24"):
            self.visit(fibre, order, day)
        fibre.act(world.orderer, order, "answer", text="Come on Monday")
        world.at("2026-04-20 10:00")
        assert world.settled(order).status == "accepted"


class TestObstacles:
    def quoted(self, fibre, order, kind, amount="5000"):
        world = fibre.world
        world.at("2026-04-01 10:00")
        fibre.act(world.staff, order, "report-obstacle", kind=kind, description="A river")
        return fibre.act(world.staff, order, "requote", amount=amount, lead_weeks=6)

    @pytest.mark.parametrize(("kind", "charges"), [("public", [5000]), ("cabling", [2000, 5000])])
    def test_an_accepted_quote_sets_a_new_price_and_date(self, world, fibre, order, kind, charges):
        self.quoted(fibre, order, kind)
        world.at("2026-04-03 10:00")
        assert fibre.act(world.orderer, order, "accept-proposal").due_on == date(2026, 5, 15)
        line = fibre.deliver(order, "2026-05-29")
        assert (fibre.charges(line), penalties()) == (charges, [])

    @pytest.mark.parametrize(
        ("kind", "fee"), [("public", 0), ("private", 0), ("private_begun", 3680)]
    )
    def test_refusing_is_free_unless_works_began_in_private(self, world, fibre, order, kind, fee):
        self.quoted(fibre, order, kind)
        fibre.act(world.orderer, order, "decline-proposal", reason="Too dear")
        assert fibre.act(world.orderer, order, "cancel").cancellation_fee == fee

    def test_own_works_done_in_time_keep_the_first_price(self, world, fibre, order):
        self.quoted(fibre, order, "private_begun")
        assert fibre.act(
            world.orderer, order, "decline-proposal", reason="Ours"
        ).billed_from == date(2026, 5, 1)
        world.at("2026-04-20 10:00")
        fibre.act(world.orderer, order, "works-done")
        line = fibre.deliver(order, "2026-04-28")
        assert (line.started_on, fibre.charges(line)) == (date(2026, 4, 28), [2000])

    def test_an_unanswered_cabling_quote_runs_out_and_billing_starts(self, world, fibre, order):
        self.quoted(fibre, order, "cabling", "1100")
        world.at("2026-04-16 23:59")
        assert world.settled(order).status == "proposed"
        world.at("2026-04-17 00:00")
        assert world.settled(order).status == "accepted"
        world.at("2026-05-02 00:00")
        line = order.items.get().service
        assert (line.status, line.started_on) == ("pending", date(2026, 5, 1))


class TestTheCustomersDelay:
    @pytest.mark.parametrize(
        ("told", "billed"), [("03-26", date(2026, 5, 5)), ("03-27", date(2026, 4, 10))]
    )
    def test_billing_starts_without_delivery(self, world, fibre, order, told, billed):
        world.at(f"2026-{told} 10:00")
        fibre.act(world.orderer, order, "postpone", new_due="2026-05-05", reason="Builders")
        line = fibre.deliver(order, "2026-05-20")
        assert (line.status, line.started_on, fibre.charges(line)) == ("active", billed, [2000])
        assert line.committed_until == billed.replace(year=2027) - timedelta(days=1)
        assert penalties() == []

    def test_a_delivery_before_the_new_date_bills_from_itself(self, world, fibre, order):
        fibre.act(world.orderer, order, "postpone", new_due="2026-05-05", reason="Builders")
        assert fibre.deliver(order, "2026-05-04").started_on == date(2026, 5, 4)

    def test_the_new_date_is_within_30_days(self, world, fibre, order):
        assert "new_due" in fibre.refusal(
            world.orderer, order, "postpone", new_due="2026-05-11", reason="Later"
        )

    def test_staff_can_let_billing_wait_after_all(self, world, fibre, order):
        fibre.act(world.staff, order, "record-customer-delay", new_due="2026-04-20", reason="Shut")
        fibre.act(world.staff, order, "lift-billing", reason="Our fault")
        assert fibre.deliver(order, "2026-04-28").started_on == date(2026, 4, 28)

    def test_cancelling_after_billing_began_costs_the_commitment(self, world, fibre, trunk, order):
        fibre.act(world.orderer, order, "postpone", new_due="2026-05-01", reason="Builders")
        world.at("2026-05-31 10:00")
        # June 2026 to April 2027.
        assert fibre.act(world.orderer, order, "cancel").cancellation_fee == 11 * 280
        assert fibre.invoice("2026-06-01 09:00") == [280, 2000, 2500, 3080]
        assert fibre.booked(trunk) == []
