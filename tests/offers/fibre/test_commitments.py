"""Waivers and prices of a committed line hold only for their occasion (5.5, 7.1, 8, Annexe 6)."""

from datetime import date

import pytest

from tests.support.fibre import line_answers
from tests.support.reading import page_text
from tests.support.world import rome
from trunkline.accounts.access import SYSTEM
from trunkline.billing.differences.finding import faults_of_derived_amounts
from trunkline.billing.models import Difference
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.offers.fibre.models import EquipmentReturn
from trunkline.orders.ordering.operations import place
from trunkline.orders.services.operations import end_service
from trunkline.sla.tickets.operations import report_fault


def notes(world, product, **answers):
    body = {"product": f"fibre.{product}", "answers": answers}
    price = world.api(world.orderer).post("/api/v1/orders/price/", body, format="json").json()
    return " ".join(note["text"] for note in price["notes"])


def move(fibre, trunk, line, svlan):
    answers = line_answers(trunk, svlan=svlan, service=line.reference)
    quote = fibre.submit("move", answers, "quote")
    fibre.act(fibre.world.staff, quote, "price-connection", access_fee="900", lead_weeks=4)
    return place(actor=fibre.world.orderer, order=quote)


def test_a_move_frees_only_the_commitment_that_it_took_along(world, fibre, trunk, line):
    fibre.deliver(move(fibre, trunk, line, 5))
    assert fibre.about(line, "termination", "quote", last_day="2026-05-31").one_off == 0
    # The paramétrage, and no make-up.
    assert fibre.about(line, "modification", "quote", speed=10).one_off == 70
    with pytest.raises(WrongState, match="moves this line already"):
        move(fibre, trunk, line, 6)
    world.at("2027-04-01 10:00")
    fibre.about(line, "modification", commitment=12)
    # June 2027 to March 2028.
    assert fibre.about(line, "termination", last_day="2027-05-31").one_off == 10 * 280


def test_new_terms_do_not_free_a_line_that_was_ordered_after_them(world, fibre, trunk, line):
    fibre.notify("substantial", "2026-06-01")
    world.at("2026-04-02 10:00")
    later = fibre.line(trunk, "2026-05-01", svlan=5)
    leaving = {"last_day": "2026-06-30", "ground": "new_terms"}
    fees = [fibre.about(each, "termination", **leaving).one_off for each in (line, later)]
    # July 2026 to April 2027.
    assert fees == [0, 10 * 280]


def test_a_free_notice_falls_with_the_refusal_that_it_rested_on(world, fibre, line):
    notice = fibre.notify("service", "2026-04-15")
    fibre.act(world.orderer, notice, "refuse", reason="A smaller MTU")
    leaving = fibre.about(line, "termination", last_day="2026-09-30", ground="new_terms")
    fibre.act(world.orderer, notice, "withdraw-refusal")
    world.at("2026-10-01 10:00")
    assert (world.settled(leaving).status, world.settled(line).status) == ("rejected", "active")
    assert fibre.charges(line) == [2000]


def test_a_cut_during_a_temporary_upgrade_reaches_the_usual_fee(world, fibre, trunk):
    line = fibre.line(trunk, "2026-04-01", commitment=36)
    fibre.change(line, "2026-04-15", speed=1000, is_temporary=True)
    fibre.publish_prices("2026-06-01", "line", {"100": {"36": "250"}})
    world.at("2026-06-02 10:00")
    # October 2026 to March 2029.
    assert fibre.about(line, "termination", "quote", last_day="2026-09-30").one_off == 30 * 250
    # The return, and no make-up.
    assert fibre.about(line, "modification", speed=100).one_off == 70


def test_an_option_added_during_a_temporary_upgrade_is_committed_to(fibre, line):
    fibre.change(line, "2026-04-15", speed=1000, is_temporary=True)
    fibre.change(line, "2026-05-01", sla_plus="add")
    # October to March, of 280 + 50.
    assert fibre.about(line, "termination", last_day="2026-09-30").one_off == 6 * 330


def test_cancelling_a_line_that_is_billed_already_counts_its_cut(world, fibre, trunk):
    order = fibre.accept(fibre.submit("line", line_answers(trunk, commitment=36)), "2026-04-10")
    fibre.act(world.orderer, order, "postpone", new_due="2026-05-01", reason="Builders")
    fibre.publish_prices("2026-05-15", "line", {"100": {"36": "250"}})
    world.at("2026-05-31 10:00")
    # June 2026 to April 2029.
    assert fibre.act(world.orderer, order, "cancel").cancellation_fee == 35 * 250


def test_a_change_says_that_it_raises_the_price_of_what_stays(world, fibre, line):
    fibre.publish_prices("2026-06-01", "line", {"100": {"12": "390"}})
    world.at("2026-06-02 10:00")
    said = "rises from €280.00 to €390.00"
    assert said in notes(world, "modification", service=line.reference, sla_plus="add")
    order = fibre.about(line, "modification", sla_plus="add")
    page = page_text(world.browser(world.orderer).get(order.get_absolute_url()))
    assert (said in page, "Up from 280.00" in page, order.monthly) == (True, True, 440)


def test_a_line_that_loses_its_backup_with_a_tronc_keeps_its_prices(world, fibre, trunk):
    other = fibre.trunk(pop="LIM")
    bronze = {"chosen": True, "trunk": other.reference, "svlan": 7}
    line = fibre.line(trunk, "2026-04-01", bronze=bronze)
    fibre.publish_prices("2026-06-01", "line", {"100": {"12": "390"}})
    world.at("2026-06-02 10:00")
    notice = fibre.about(other, "termination", last_day="2026-12-31")
    world.at("2027-01-01 10:00")
    # Three months of the 40 that Bronze brought.
    assert (world.settled(line).monthly, notice.one_off) == (280, 120)


def test_a_notice_under_review_does_not_say_that_it_takes_effect_by_itself(world, fibre, line):
    notice = fibre.about(line, "termination", last_day="2026-09-30", ground="provider_fault")

    def page():
        return page_text(world.browser(world.orderer).get(notice.get_absolute_url()))

    assert ("only once it has been reviewed" in page(), "by itself" in page()) == (True, False)
    fibre.act(world.staff, notice, "review-ground", is_founded=True, reason="Ours")
    assert "takes effect by itself on 1 Oct" in page()


class TestEquipment:
    @pytest.fixture
    def leaving(self, world, fibre, trunk):
        """At 280 and 50 for Option Plus. Notified on 1 June 2027, so due back on 1 July."""
        plus = {"chosen": True, "trunk": trunk.reference, "svlan": 8}
        line = fibre.line(trunk, "2026-04-01", plus=plus)
        world.at("2027-06-01 10:00")
        said = notes(world, "termination", service=line.reference, last_day="2027-07-01")
        assert "10% of the monthly fee a day, up to €400.00" in said
        fibre.about(line, "termination", last_day="2027-07-01")
        world.at("2027-07-04 10:00")
        return line

    @pytest.mark.parametrize("steps", [("reminder", "return"), ("return", "reminder")])
    def test_the_penalty_counts_option_plus_in_either_order(self, world, fibre, leaving, steps):
        days = {"reminder": "2027-06-16", "return": "2027-07-04"}
        for step in steps:
            fibre.act(world.staff, leaving, f"record-{step}", day=days[step])
        # Three days at 10% of 330.
        assert fibre.charges(leaving) == [2000, 99]
        assert list(faults_of_derived_amounts()) == []

    def test_a_penalty_that_differs_from_the_facts_is_listed(self, world, fibre, leaving):
        fibre.act(world.staff, leaving, "record-reminder", day="2027-06-16")
        fibre.act(world.staff, leaving, "record-return")
        EquipmentReturn.objects.update(returned_on=date(2027, 7, 3))
        assert len(list(faults_of_derived_amounts())) == 1
        assert (Difference.objects.get().amount, fibre.charges(leaving)) == (-33, [2000, 99])


def test_a_cut_before_its_delivery_does_not_shrink_a_make_up(world, fibre, trunk):
    line = fibre.line(trunk, "2026-04-01", commitment=36, sla_plus=True)
    order = fibre.about(line, "modification", sla_plus="remove")
    fibre.publish_prices("2026-05-01", "line", {"100": {"36": "250"}})
    fibre.deliver(order, "2026-06-01")
    # The paramétrage, and 50.00 for June 2026 to March 2029.
    assert (world.settled(order).one_off, world.settled(line).monthly) == (70 + 34 * 50, 250)


def test_an_exit_fee_has_the_cut_that_the_workers_had_yet_to_pass_on(world, fibre, trunk):
    line = fibre.line(trunk, "2026-04-01", commitment=36)
    notice = fibre.about(line, "termination", last_day="2026-05-31")
    fibre.publish_prices("2026-05-01", "line", {"100": {"36": "250"}})
    world.at("2026-06-10 10:00")
    # June 2026 to March 2029.
    assert world.settled(notice).one_off == 34 * 250


@pytest.mark.parametrize(("answer", "fee"), [("confirm-delivery", 0), ("contest-delivery", 2800)])
def test_a_notice_waits_for_the_answer_to_its_moves_avis(world, fibre, trunk, line, answer, fee):
    order = fibre.accept(move(fibre, trunk, line, 5), "2026-05-29")
    notice = fibre.about(line, "termination", last_day="2026-05-31")
    world.at("2026-05-29 10:00")
    fibre.act(world.staff, order, "deliver", delivered_on="2026-05-29")
    world.at("2026-06-02 10:00")
    fibre.act(world.orderer, order, answer, **({"reason": "No light"} if fee else {}))
    # Unless the commitment has moved, 280.00 for June 2026 to March 2027.
    assert (world.settled(notice).one_off, notice.status) == (fee, "delivered")
    assert world.settled(line).ended_on == date(2026, 5, 31)


@pytest.mark.parametrize("is_founded", [True, False])
def test_no_line_outlives_its_tronc_through_a_notice_under_review(
    world, fibre, trunk, line, is_founded
):
    own = fibre.about(line, "termination", last_day="2026-05-31", ground="provider_fault")
    notice = fibre.about(trunk, "termination", last_day="2026-05-31")
    world.at("2026-06-03 10:00")
    fibre.act(world.staff, own, "review-ground", is_founded=is_founded, reason="As filed")
    if not is_founded:
        fibre.act(world.orderer, own, "cancel")
        assert world.settled(trunk).ended_on is None
        fibre.act(world.orderer, notice, "accept-proposal")
    assert {world.settled(each).ended_on for each in (line, trunk)} == {date(2026, 5, 31)}
    # June 2026 to March 2027.
    assert world.settled(notice).one_off == (0 if is_founded else 10 * 280)


def test_a_notice_that_can_no_longer_be_carried_out_is_rejected(world, fibre, line):
    notice = fibre.about(line, "termination", last_day="2026-05-31")
    end_service(actor=SYSTEM, service=line, last_day=date(2026, 4, 1), order_reference="")
    world.at("2026-06-01 00:00")
    assert (world.settled(notice).status, fibre.charges(line)) == ("rejected", [2000])
    assert world.mails("It can no longer be carried out")


def test_no_fault_is_dated_before_the_delivery_of_a_line_that_was_billed_earlier(
    world, fibre, trunk
):
    order = fibre.accept(fibre.submit("line", line_answers(trunk)), "2026-04-15")
    fibre.act(world.orderer, order, "postpone", new_due="2026-05-05", reason="Builders")
    line = fibre.deliver(order, "2026-05-20")
    assert line.started_on == date(2026, 5, 5)
    with pytest.raises(InvalidInput, match="from 20 May"):
        report_fault(
            actor=world.staff,
            service=line,
            description="Down",
            reported_at=rome("2026-05-11 09:00"),
        )
