"""A service that another system has billed until now, or beyond."""

from tests.contracts.carrier import FIBRE, LEASED_LINES, MOBILE
from tests.contracts.dice import NotNow
from tests.contracts.moves.kinds import move
from tests.support.importing import Sent
from tests.support.moving_in import sheet
from trunkline.orders.models import Service

PLACE = {"address": "2 rue Loin", "postcode": "47000", "city": "Agen"}
ROWS = {
    LEASED_LINES: [{"speed": "2 Mbit/s", "exchange_a": "SOUTH", "exchange_b": "NORTH"}],
    FIBRE: [
        {"product": "Tronc 10G", "pop": "BOD", "monthly_fee": ""},
        {"speed": "100 Mb/s", "commitment": "3 ans", "trunk": "OLD-0", "svlan": 50, **PLACE},
    ],
    "masts": [{"height": 30, "lit": "yes"}],
    "ethernet": [
        {"product": "port", "port_speed": "1g", "monthly_fee": ""},
        {"product": "line", "port": "OLD-0", "speed": 100, "zone": "A", "term": 36},
    ],
    "dark_fibre": [{"area": "metro", "length_m": 3050, "pairs": 2, "term": 36}],
    "ip_transit": [{"port": "1g", "commit": 300, "term": 12}],
    MOBILE: [{"product": "link", "address": "Via Uno 1", "city": "Roma"}],
}


def a_former_service(contract, dice):
    if any(each.moved_in_on for each in contract.all(Service)):
        raise NotNow
    return {
        "started_on": dice.day(contract.today, -900, -60),
        "billed_up_to": dice.day(contract.today, -40, 200),
    } | dice.some(60, monthly_fee=dice.pick(["200", "1000"]))


@move("move-in", a_former_service, weight=0.6, offers=tuple(ROWS))
def move_in(contract, **cells):
    rows = [
        {"contract": contract.agreement.reference, "reference": f"OLD-{number}", **cells, **row}
        for number, row in enumerate(ROWS[contract.offer])
    ]
    sent = Sent(contract.world, "services", sheet(*rows))
    # Under an agreement that has ended, the preview says no.
    if contract.agreement.ends_on is None or not sent.problems:
        assert sent.step("confirm").status == "done", sent.shown
