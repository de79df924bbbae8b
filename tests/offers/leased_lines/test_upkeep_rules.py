from datetime import UTC, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.world import rome
from trunkline.core.errors import InvalidInput
from trunkline.offers.leased_lines.rules.availability import AvailabilityInput, availability
from trunkline.offers.leased_lines.rules.repair import RepairInput, repair

minutes = st.integers(0, 5000).map(lambda count: timedelta(minutes=count))
starts = st.sampled_from(["2026-03-27", "2026-10-23", "2026-12-23"])
circuits = st.sampled_from(["64k", "256k", "2m", "34m"])


@given(
    circuits,
    st.sampled_from(["point_to_point", "network"]),
    st.booleans(),
    starts,
    minutes,
    minutes,
    minutes,
)
def test_a_later_repair_never_costs_less(tariff, circuit, product, premium, day, wait, first, more):
    reported = rome(day).astimezone(UTC) + wait

    def penalty(after):
        request = {
            "circuit": circuit,
            "product": product,
            "premium": premium,
            "monthly_fee": "999.99",
        }
        times = {"reported_at": reported, "restored_at": reported + after}
        return repair(RepairInput.parse(request | times), tariff).penalty

    assert penalty(first) <= penalty(first + more)


@pytest.mark.parametrize(
    ("restored", "penalty"),
    [("14:30:00", 0), ("14:30:01", 75), ("18:30:00", 75), ("18:30:01", 300), ("22:31:00", 600)],
)
def test_bands_compare_exact_time(tariff, restored, penalty):
    request = {"circuit": "34m", "reported_at": "2026-03-02T10:00", "monthly_fee": "300"}
    result = repair(RepairInput.parse(request | {"restored_at": f"2026-03-02T{restored}"}), tariff)
    assert result.penalty == penalty


def test_a_repair_before_its_report_is_malformed(tariff):
    request = {
        "circuit": "2m",
        "reported_at": "2026-03-02T10:00",
        "restored_at": "2026-03-02T09:59",
    }
    with pytest.raises(InvalidInput, match="restored_at"):
        repair(RepairInput.parse(request), tariff)


def test_an_outage_that_ends_before_it_begins_is_named(tariff):
    outages = [{"from": "2026-03-02T10:00", "to": "2026-03-01T10:00"}]
    request = {"circuit": "2m", "year_start": "2026-01-01", "monthly_fee": "1", "outages": outages}
    with pytest.raises(InvalidInput, match=r"outages\.0\.to"):
        availability(AvailabilityInput.parse(request), tariff)


def test_the_availability_calculator_takes_rows_of_outages(world):
    query = {"circuit": "34m", "year_start": "2026-01-01", "monthly_fee": "1000"}
    query |= {"outages.0.from": "2026-02-01T00:00", "outages.0.to": "2026-02-04T00:00"}
    page = world.browser(world.viewer).get("/calculators/leased_lines.availability/", query)
    # 72 of 8,760 hours leave 99.18%: 42 hundredths short, at 0.5% each.
    assert page.context["calculation"].result.penalty == Decimal("210.00")
    assert "outages.1.from" in page.context["form"].fields
