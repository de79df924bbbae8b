"""The records that every contract starts from."""

from tests.support.fibre import Fibre
from tests.support.interconnect import Interconnection
from tests.support.leased_lines import LeasedLines
from tests.support.mobile import Mobile

OFFERS = ("leased_lines", "fibre", "mobile", "interconnect")
LEASED_LINES, FIBRE, MOBILE, INTERCONNECT = OFFERS


def with_every_offer(world):
    """Three agreements, and a complete request for the fourth."""
    LeasedLines(world), Fibre(world), Mobile(world)
    Interconnection(world).complete()
    return world
