from tests.support.mobile import Mobile
from tests.support.prepared import prepared


@prepared
def mobile(world):
    """From 1 March 2026, the first day of a period."""
    world.set_clock("2026-03-01 10:00")
    return Mobile(world)
