from tests.support.prepared import prepared


@prepared
def service(world):
    """2 Mbit/s at 3,390.73 a month, from 10 April 2026.

    Reported on a working morning it has 4.5 hours for repair, otherwise 12.
    """
    return world.service("2026-04-10")
