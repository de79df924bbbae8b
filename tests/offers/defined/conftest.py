from tests.support.own_offers import OwnCarrier
from tests.support.prepared import prepared


@prepared
def own(world):
    return OwnCarrier(world)
