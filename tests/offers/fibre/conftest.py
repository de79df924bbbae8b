from tests.support.prepared import prepared


@prepared
def trunk(fibre):
    return fibre.trunk()


@prepared
def line(fibre, trunk):
    """100 Mbit/s at 280 a month, from 1 April 2026 to 31 March 2027."""
    return fibre.line(trunk, "2026-04-01")
