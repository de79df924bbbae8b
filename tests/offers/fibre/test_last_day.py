"""Nothing outlasts an agreement whose services end with it."""

from datetime import date

import pytest

from tests.support.fibre import line_answers
from trunkline.billing.verifying.operations import faults


def end_on(fibre, day):
    url = f"/api/v1/agreements/{fibre.agreement.pk}/"
    body = {"ends_on": day, "ends_services": True}
    assert fibre.world.api(fibre.world.admin).patch(url, body, format="json").status_code == 200
    fibre.world.settled(fibre.agreement)


@pytest.fixture
def announced(world, fibre):
    """Ready on Monday 2 March. It can be contested until the 9th, and the last day is the 4th."""
    order = fibre.accept(fibre.submit("line", line_answers(fibre.trunk())))
    fibre.act(world.staff, order, "deliver")
    end_on(fibre, "2026-03-04")
    world.at("2026-03-05 10:00")
    return order


def test_its_lines_give_up_their_room_on_the_tronc(world, fibre):
    trunk = fibre.trunk()
    fibre.line(trunk)
    end_on(fibre, "2026-03-31")
    world.at("2026-04-01 10:00")
    assert fibre.booked(trunk) == []


def test_a_line_that_is_accepted_after_the_last_day_ends_on_it(world, announced):
    world.at("2026-03-10 10:00")
    line = announced.items.get().service
    assert (line.started_on, line.ended_on) == (date(2026, 3, 2), date(2026, 3, 4))
    assert list(faults()) == []


def test_a_delivery_that_is_contested_after_the_last_day_is_rejected(world, fibre, announced):
    assert (
        fibre.act(world.orderer, announced, "contest-delivery", reason="Down").status == "rejected"
    )


def test_an_order_that_is_billed_already_ends_without_a_fee(world, fibre):
    order = fibre.accept(fibre.submit("line", line_answers(fibre.trunk())), "2026-03-10")
    fibre.act(world.staff, order, "record-customer-delay", new_due="2026-04-20", reason="Not ready")
    end_on(fibre, "2026-03-31")
    world.at("2026-03-20 10:00")
    world.at("2026-04-01 10:00")
    assert (world.settled(order).status, order.cancellation_fee) == ("cancelled", 0)
    assert order.items.get().service.ended_on == date(2026, 3, 31)
