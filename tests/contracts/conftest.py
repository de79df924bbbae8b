from tests.contracts.carrier import with_every_offer
from tests.support.prepared import prepared


@prepared
def carrier(world):
    return with_every_offer(world)
