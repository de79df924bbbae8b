"""The records that every contract starts from."""

from tests.support.back_office import BackOffice
from tests.support.fibre import Fibre
from tests.support.interconnect import Interconnection
from tests.support.leased_lines import LeasedLines
from tests.support.mobile import Mobile
from trunkline.accounts.roles import Duty

CODED = LEASED_LINES, FIBRE, MOBILE, INTERCONNECT = (
    "leased_lines",
    "fibre",
    "mobile",
    "interconnect",
)
# The starters, and one with all the clauses that they lack. A contract's opening publishes its own.
OWN = ("masts", "ethernet", "dark_fibre", "colocation", "ip_transit")
OFFERS = (*CODED, *OWN)


def with_every_offer(world):
    """Three agreements, and a complete request for the fourth."""
    LeasedLines(world), Fibre(world), Mobile(world)
    Interconnection(world).complete()
    world.clerk = BackOffice(world).clerk
    world.specialists = [
        world.person(duty, "staff", provider=world.provider) for duty in Duty.values
    ]
    for person in world.specialists:
        person.duties = [person.username]
        person.save()
    return world
