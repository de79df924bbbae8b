import pytest

from tests.support.interconnect import Interconnection


@pytest.fixture
def operator(world):
    return Interconnection(world)


@pytest.fixture
def lpss(operator):
    """In service since Tuesday 17 March 2026, with 60 voice circuits."""
    return operator.launch()
