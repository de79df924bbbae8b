import pytest

from tests.support.leased_lines import LeasedLines, network


@pytest.fixture
def lines(world):
    return LeasedLines(world)


@pytest.fixture
def rpvd(lines):
    """In service from 10 April 2026."""
    return lines.in_service("network", **network())
