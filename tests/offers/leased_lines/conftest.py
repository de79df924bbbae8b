from tests.support.leased_lines import LeasedLines, network
from tests.support.prepared import prepared


@prepared
def lines(world):
    return LeasedLines(world)


@prepared
def rpvd(lines):
    """In service from 10 April 2026."""
    return lines.in_service("network", **network())
