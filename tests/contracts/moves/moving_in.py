"""A circuit that another system has billed until now, or beyond."""

from tests.contracts.carrier import LEASED_LINES
from tests.contracts.dice import NotNow
from tests.contracts.moves.kinds import move
from tests.support.importing import imported
from tests.support.moving_in import sheet
from trunkline.orders.models import Service

CIRCUIT = {"reference": "TD-1", "speed": "2 Mbit/s", "exchange_a": "SOUTH", "exchange_b": "NORTH"}


def a_former_circuit(contract, dice):
    if any(each.moved_in_on for each in contract.all(Service)):
        raise NotNow
    return {
        "started_on": dice.day(contract.today, -900, -60),
        "billed_up_to": dice.day(contract.today, -40, 200),
    } | dice.some(60, monthly_fee="1000")


@move("move-in", a_former_circuit, weight=0.6, offers=(LEASED_LINES,))
def move_in(contract, **cells):
    row = CIRCUIT | {"contract": contract.agreement.reference} | cells
    imported(contract.world, "services", sheet(row))
