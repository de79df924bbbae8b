from decimal import Decimal

import pytest

from tests.support.world import circuit, typed_circuit
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.offers.leased_lines.exchanges.models import kilometres_between
from trunkline.offers.leased_lines.models import Exchange
from trunkline.offers.leased_lines.ordering.confirmations import confirm_distance
from trunkline.orders.ordering import handling
from trunkline.orders.proposals.operations import accept_proposal


def test_distance_is_the_straight_line_on_the_ellipsoid():
    # A degree along the equator is 40,075.017 km / 360.
    assert kilometres_between((0, 10), (0, 11)) == Decimal("111.31")


def test_listed_exchanges_override_a_typed_distance(world):
    order = world.submit(answers=circuit(distance_km="1"))
    assert (order.monthly, order.checks) == (Decimal("3390.73"), [])


def test_an_unknown_or_retired_exchange_is_refused(world):
    Exchange.objects.filter(code="NORTH").update(is_active=False)
    with pytest.raises(InvalidInput, match=r"ends\.1\.exchange"):
        world.submit()


@pytest.mark.parametrize(
    ("speed", "allowed", "refused"),
    [
        ("1.2k", "v28", "v35"),
        ("64k", "v35", "v36"),
        ("256k", "v36", "g703"),
        ("2m", "g703_g704", "v36"),
        ("34m", "g703", "g957"),
        ("155m", "g957", "v35"),
    ],
)
def test_only_the_interfaces_of_section_1_can_be_ordered(world, speed, allowed, refused):
    assert world.submit(answers=circuit(circuit=speed, interface=allowed)).status == "received"
    with pytest.raises(NotOffered, match="interface"):
        world.submit(answers=circuit(circuit=speed, interface=refused))


def test_a_typed_distance_must_be_confirmed_before_the_order_is_accepted(world):
    order = world.submit(answers=typed_circuit("173"))
    with pytest.raises(WrongState):
        handling.accept(actor=world.staff, order=order)
    confirm_distance(actor=world.staff, order=order, distance_km=Decimal("173.2"))
    handling.accept(actor=world.staff, order=order)
    assert (order.status, order.monthly) == ("accepted", Decimal("3390.73"))


def test_a_shorter_distance_lowers_the_price_at_once(world):
    order = world.submit(answers=typed_circuit("173"))
    confirm_distance(actor=world.staff, order=order, distance_km=Decimal(50))
    assert (order.status, order.monthly) == ("received", Decimal("2041.02"))  # 530.02 + 50 x 30.22


def test_a_longer_distance_needs_the_customers_approval(world):
    order = world.submit(answers=typed_circuit("50"))
    confirm_distance(actor=world.staff, order=order, distance_km=Decimal(173))
    order.refresh_from_db()
    assert (order.status, order.monthly) == ("proposed", Decimal("2041.02"))
    accept_proposal(actor=world.orderer, order=order)
    assert (order.status, order.monthly, order.checks) == ("received", Decimal("3390.73"), [])
