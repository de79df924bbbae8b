from datetime import date, timedelta

import pytest

from tests.support.fibre import line_answers
from trunkline.core.errors import InvalidInput, Refusal, WrongState
from trunkline.sla.models import Penalty


@pytest.mark.parametrize(
    ("change", "fee", "monthly", "weeks"),
    [
        ({"speed": 1000}, 0, 550, 2),
        ({"interface": "100base_tx"}, 300, 280, 4),
        ({"svlan": 200, "other_vlans": 2}, 3 * 70, 280, 1),
        ({"svlan": 200, "appointment": True}, 70, 280, 2),
        ({"sla_plus": "add", "spanning_tree": "add"}, 2 * 70, 330, 1),
        ({"sla_plus": "add", "out_of_hours": True}, 105, 330, 3),
    ],
)
def test_each_evolution_has_the_fee_and_time_of_annexe_6(fibre, line, change, fee, monthly, weeks):
    order = fibre.accept(fibre.about(line, "modification", **change))
    assert (order.one_off, order.monthly) == (fee, monthly)
    assert order.due_on == date(2026, 4, 1) + timedelta(weeks=weeks)
    line = fibre.deliver(order, "2026-06-15")
    assert (line.monthly, line.committed_until) == (monthly, date(2027, 3, 31))
    assert (sum(fibre.charges(line)), Penalty.objects.exclude(amount=0).count()) == (2000 + fee, 0)


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({}, "at least one change"),
        ({"speed": 100}, "at least one change"),
        ({"sla_plus": "remove"}, "does not have this"),
        ({"commitment": 36}, "committed until"),
        ({"national_backhaul": "add"}, "only with the Tronc"),
        ({"speed": 10, "is_temporary": True}, "higher speed"),
        ({"plus": {"change": "add"}}, "plus.trunk"),
        ({"other_vlans": 11}, "must price this first"),
        ({"delivery_mode": True}, "must price this first"),
    ],
)
def test_a_change_that_cannot_be_made_says_why(fibre, line, change, why):
    with pytest.raises(Refusal, match=why):
        fibre.about(line, "modification", **change)


def test_a_gigabit_on_copper_brings_its_interface(fibre, trunk):
    line = fibre.change(fibre.line(trunk, interface="100base_tx"), speed=1000)
    assert (fibre.charges(line), fibre.booked(trunk)) == ([2000, 300], [(100, 1000)])


def test_new_equipment_makes_it_a_complex_operation(world, fibre, line):
    order = fibre.about(line, "modification", interface="100base_tx")
    fibre.act(world.staff, order, "needs-works", reason="No copper port")
    assert fibre.act(world.orderer, order, "accept-proposal").one_off == 1000


def test_many_vlans_are_quoted_by_staff(world, fibre, line):
    quote = fibre.about(line, "modification", "quote", other_vlans=11, sla_plus="add")
    fibre.act(world.staff, quote, "price-connection", access_fee="500", lead_weeks=3)
    order = fibre.accept(fibre.act(world.orderer, quote, "place"))
    assert (order.one_off, order.due_on) == (570, date(2026, 4, 22))


def test_an_upgrade_is_billed_as_article_9_2_says(fibre, line):
    # Both access fees, April, and May in advance.
    assert fibre.invoice("2026-05-04 09:00") == [280, 280, 2000, 2500]
    assert fibre.invoice("2026-06-01 09:00") == [280]
    fibre.change(line, "2026-06-16", speed=1000)
    # Half of June comes back at 280 and is due at 550; July is in advance.
    assert fibre.invoice("2026-07-01 09:00") == [-140, 275, 550]


def test_a_lower_fee_is_made_up_once_from_the_day_of_the_change(fibre, line):
    order = fibre.about(line, "modification", speed=10)
    assert order.one_off == 70 + 12 * 130
    line = fibre.deliver(order, "2026-10-01")
    assert (fibre.charges(line), line.monthly) == ([2000, 70, 6 * 130], 150)


def test_a_line_holds_both_troncs_until_it_has_moved(world, fibre, trunk, line):
    other = fibre.trunk(pop="LIM")
    order = fibre.about(line, "modification", trunk=other.reference, national_backhaul="add")
    assert fibre.booked(trunk) == fibre.booked(other) == [(100, 100)]
    line = fibre.deliver(order)
    assert (fibre.booked(trunk), fibre.booked(other), line.monthly) == ([], [(100, 100)], 320)


def test_a_cancelled_upgrade_gives_its_room_back_and_lets_the_next_in(world, fibre, trunk, line):
    order = fibre.about(line, "modification", speed=1000)
    assert fibre.booked(trunk) == [(100, 1000)]
    with pytest.raises(WrongState, match=order.reference):
        fibre.about(line, "modification", sla_plus="add")
    fibre.act(world.orderer, fibre.accept(order), "cancel")
    assert (order.cancellation_fee, fibre.booked(trunk)) == (0, [(100, 100)])
    assert fibre.change(line, sla_plus="add").monthly == 330


def test_bronze_brings_a_collecte_nationale_whose_loss_is_made_up(fibre, line):
    other = fibre.trunk(pop="LIM")
    bronze = {"change": "add", "trunk": other.reference, "svlan": 9}
    assert fibre.change(line, bronze=bronze).monthly == 320
    line = fibre.change(line, "2027-01-01", bronze={"change": "remove"})
    assert (fibre.charges(line), fibre.booked(other)) == ([2000, 70, 70, 3 * 40], [])


class TestOptionPlus:
    def add(self, fibre, trunk, line, day):
        fibre.world.at(f"{day} 09:00")
        return fibre.change(line, plus={"change": "add", "trunk": trunk.reference, "svlan": 9})

    def test_it_commits_a_line_that_would_end_sooner(self, fibre, trunk, line):
        line = self.add(fibre, trunk, line, "2026-09-01")
        option = line.children.get()
        assert line.committed_until == option.committed_until == date(2027, 8, 31)
        assert (option.monthly, fibre.charges(line)) == (50, [2000, 70])

    def test_it_takes_the_end_and_price_of_a_longer_line(self, fibre, trunk):
        line = self.add(fibre, trunk, fibre.line(trunk, "2026-04-01", commitment=36), "2026-09-01")
        option = line.children.get()
        assert line.committed_until == option.committed_until == date(2029, 3, 31)
        assert option.monthly == 30

    def test_removing_it_costs_its_fee_and_the_make_up(self, fibre, trunk, line):
        self.add(fibre, trunk, line, "2026-09-01")
        line = fibre.change(line, "2027-06-01", plus={"change": "remove"})
        assert line.children.get().ended_on == date(2027, 5, 31)
        assert (fibre.charges(line)[2:], fibre.booked(trunk)) == ([70, 3 * 50], [(100, 100)])


def test_a_temporary_upgrade_is_free_and_its_return_needs_no_make_up(fibre, line):
    assert fibre.change(line, "2026-06-01", speed=1000, is_temporary=True).monthly == 550
    line = fibre.change(line, "2026-06-15", speed=100)
    assert (fibre.charges(line), line.monthly) == ([2000, 70], 280)


def test_a_recommitment_takes_the_days_prices_at_once(world, fibre, line):
    fibre.publish_prices("2026-06-01", "line", {"100": {"12": "260", "36": "240"}})
    world.at("2027-04-01 10:00")
    assert world.settled(line).monthly == 280
    assert fibre.about(line, "modification", commitment=36).status == "delivered"
    line = world.settled(line)
    assert (line.monthly, line.committed_until, fibre.charges(line)) == (
        240,
        date(2030, 3, 31),
        [2000],
    )


def test_a_quote_expires_when_its_line_changes(world, fibre, line):
    quote = fibre.about(line, "modification", "quote", speed=10)
    fibre.change(line, sla_plus="add")
    assert world.settled(quote).status == "expired"


def test_another_customers_line_cannot_be_changed(world, fibre, line):
    fibre.agreement.pk, fibre.agreement.reference = None, "F-Rival"
    fibre.agreement.customer, world.orderer = world.rival_company, world.rival
    fibre.agreement.save()
    with pytest.raises(InvalidInput, match="no such service"):
        fibre.about(line, "modification", speed=10)


class TestMoving:
    def test_in_commitment_it_is_quoted_keeps_the_end_and_frees_the_old_line(
        self, world, fibre, trunk, line
    ):
        quote = fibre.about(line, "move", "quote", **line_answers(trunk, svlan=101))
        fibre.act(world.staff, quote, "price-connection", access_fee="1200", lead_weeks=4)
        moved = fibre.deliver(fibre.act(world.orderer, quote, "place"), "2026-04-29")
        assert (fibre.charges(moved), moved.committed_until) == ([1200], date(2027, 3, 31))
        assert fibre.about(line, "termination", last_day="2026-05-31").one_off == 0

    def test_after_the_commitment_it_is_a_new_line(self, world, fibre, trunk, line):
        world.at("2027-04-01 10:00")
        moved = fibre.deliver(fibre.about(line, "move", **line_answers(trunk, svlan=101)))
        assert (fibre.charges(moved), moved.committed_until) == ([2000], date(2028, 3, 31))


@pytest.mark.parametrize("product", ["modification", "move", "termination"])
def test_each_form_opens_from_the_line_and_survives_a_draft(world, line, product):
    browser, url = world.browser(world.orderer), f"{line.get_absolute_url()}order/fibre.{product}/"
    assert url in browser.get(line.get_absolute_url()).text
    form = browser.get(url).context["form"]
    typed = {field.name: field.value() for field in form if field.value() not in (None, False)}
    draft = browser.post(url, typed | {"intent": "draft"}, follow=True)
    assert draft.context["order"].answers["service"] == line.reference
