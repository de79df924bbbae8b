from datetime import date

import pytest

from tests.support.fibre import line_answers
from tests.support.reading import page_text
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.offers.fibre.models import EquipmentReturn


def test_leaving_costs_the_rest_of_the_commitment_and_credits_unserved_days(
    world, fibre, trunk, line
):
    fibre.invoice("2026-06-01 09:00")
    order = fibre.about(line, "termination", last_day="2026-09-15")
    # Half of September, then October to March.
    assert (order.status, order.one_off) == ("accepted", 140 + 6 * 280)
    fibre.invoice("2026-09-01 09:00")
    world.at("2026-09-15 23:59")
    assert world.settled(line).status == "active"
    assert fibre.invoice("2026-10-01 09:00") == [-140, 1820]
    assert (world.settled(line).ended_on, fibre.booked(trunk)) == (date(2026, 9, 15), [])
    assert world.bill("2026-11-02 09:00") == []


def test_a_months_notice_holds_for_a_quote_placed_later(world, fibre, line):
    with pytest.raises(InvalidInput, match="last_day"):
        fibre.about(line, "termination", last_day="2026-04-30")
    quote = fibre.about(line, "termination", "quote", last_day="2026-05-01")
    world.at("2026-04-02 10:00")
    assert "last_day" in fibre.refusal(world.orderer, quote, "place")


def test_after_the_commitment_leaving_is_free(fibre, line):
    assert fibre.about(line, "termination", last_day="2027-03-31").one_off == 0


def test_a_withdrawn_notice_leaves_the_line_running(world, fibre, line):
    fibre.act(world.orderer, fibre.about(line, "termination", last_day="2026-05-31"), "cancel")
    world.at("2026-07-01 10:00")
    assert (world.settled(line).status, fibre.charges(line)) == ("active", [2000])
    assert not EquipmentReturn.objects.exists()


@pytest.mark.parametrize(
    ("ground", "is_founded", "fee"),
    [
        ("insolvency", True, 6 * 280 + 1000),
        ("provider_fault", True, 0),
        ("insolvency", False, 30 * 280),
    ],
)
def test_staff_review_a_ground_that_lowers_the_fee(world, fibre, trunk, ground, is_founded, fee):
    line = fibre.line(trunk, "2026-04-01", commitment=36)
    order = fibre.about(line, "termination", last_day="2026-09-30", ground=ground)
    world.at("2026-04-10 10:00")
    assert world.settled(order).status == "received"
    fibre.act(world.staff, order, "review-ground", is_founded=is_founded, reason="As filed")
    if not is_founded:
        fibre.act(world.orderer, order, "accept-proposal")
    world.at("2026-10-01 00:00")
    assert (world.settled(line).status, sum(fibre.charges(line))) == ("ended", 500 + fee)


@pytest.mark.parametrize("ground", ["insolvency", "new_terms"])
def test_a_ground_that_does_not_apply_is_refused(fibre, line, ground):
    with pytest.raises(NotOffered, match="ground"):
        fibre.about(line, "termination", last_day="2026-09-30", ground=ground)


@pytest.mark.parametrize(("has_permanent_line", "fee"), [(True, 70), (False, 300)])
def test_an_event_line_goes_at_once_for_its_removal_fee(
    world, fibre, trunk, has_permanent_line, fee
):
    if has_permanent_line:
        fibre.line(trunk, svlan=5)
    line = fibre.deliver(fibre.submit("event_line", line_answers(trunk)))
    fibre.about(line, "termination", last_day="2026-03-02")
    world.at("2026-03-03 00:00")
    assert (world.settled(line).status, fibre.charges(line)) == ("ended", [500, fee])


class TestEndingATronc:
    def test_it_ends_its_lines_and_shows_the_total_first(self, world, fibre, trunk):
        other = fibre.trunk(pop="LIM")
        plus = {"chosen": True, "trunk": other.reference, "svlan": 8}
        homed = fibre.line(trunk, "2026-04-01", plus=plus)
        backed_up = fibre.line(other, bronze={"chosen": True, "trunk": trunk.reference, "svlan": 7})
        answers = {"service": trunk.reference, "last_day": "2026-12-31"}
        body = {"product": "fibre.termination", "answers": answers}
        preview = world.api(world.orderer).post("/api/v1/orders/price/", body, format="json").json()
        # Three months of 280 + 50, and of the 40 that the other line's Bronze brought.
        assert preview["one_off"] == "1110.00"
        fibre.submit("termination", answers)
        with pytest.raises(InvalidInput, match="no such Tronc"):
            fibre.submit("line", line_answers(trunk, svlan=30))
        world.at("2027-01-01 00:00")
        services = [trunk, homed, homed.children.get(), backed_up]
        assert [world.settled(each).status for each in services] == ["ended"] * 3 + ["active"]
        assert (backed_up.monthly, fibre.booked(trunk), fibre.booked(other)) == (
            280,
            [],
            [(100, 100)],
        )

    def test_a_line_under_its_own_notice_is_not_charged_twice(self, world, fibre, trunk, line):
        for service in (line, trunk):
            fibre.about(service, "termination", last_day="2026-12-31")
        world.at("2027-01-01 00:00")
        assert (fibre.charges(line), world.settled(trunk).status) == ([2000, 840], "ended")

    def test_it_waits_for_orders_on_it(self, fibre, trunk):
        order = fibre.submit("line", line_answers(trunk))
        with pytest.raises(WrongState, match=order.reference):
            fibre.about(trunk, "termination", last_day="2026-12-31")


class TestEquipment:
    @pytest.fixture
    def leaving(self, world, fibre, line):
        """Notified on 1 June 2027, so due back on 1 July."""
        world.at("2027-06-01 10:00")
        fibre.about(line, "termination", last_day="2027-07-01")
        world.at("2027-06-15 23:59")
        assert not world.mails("registered reminder")
        world.at("2027-06-16 10:00")
        assert len(world.mails("registered reminder")) == 1
        return line

    @pytest.mark.parametrize(
        ("is_reminded", "day", "penalty"),
        [
            (True, "07-01", []),
            (True, "07-04", [3 * 2 * 28]),
            (False, "07-04", []),
            (True, "09-01", [400]),
        ],
    )
    def test_a_late_return_costs_a_tenth_a_day_and_unit(
        self, world, fibre, leaving, is_reminded, day, penalty
    ):
        if is_reminded:
            fibre.act(world.staff, leaving, "record-reminder", units=2)
        world.at(f"2027-{day} 10:00")
        fibre.act(world.staff, leaving, "record-return")
        assert fibre.charges(leaving) == [2000, *penalty]

    def test_the_cap_is_charged_without_a_return_and_corrected_by_one(self, world, fibre, leaving):
        fibre.act(world.staff, leaving, "record-reminder")
        world.at("2027-07-16 00:00")
        assert "400.00" in page_text(world.browser(world.viewer).get(leaving.get_absolute_url()))
        fibre.act(world.staff, leaving, "record-return", day="2027-07-11")
        assert fibre.charges(leaving) == [2000, 400, 280 - 400]
