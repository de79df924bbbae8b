from tests.support.interconnect import Interconnection
from tests.support.prepared import prepared


@prepared
def operator(world):
    return Interconnection(world)


@prepared
def lpss(operator):
    """In service since Tuesday 17 March 2026, with 60 voice circuits."""
    return operator.launch()
