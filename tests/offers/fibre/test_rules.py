"""Readings of the offer that the worked cases leave out."""

import pytest

from tests.support.reading import page_text
from trunkline.catalog.calculator import calculate, find_rule
from trunkline.core.errors import InvalidInput, NotOffered

pytestmark = pytest.mark.django_db


def run(rule, **request):
    return calculate(find_rule(f"fibre.{rule}"), request).to_json()


def test_bronze_brings_one_collecte_nationale_and_never_two():
    line = {"speed": 100, "commitment": 12, "bronze": True}
    prices = [
        run("quote", **line, national_backhaul=asked)["result"]["monthly"]
        for asked in (False, True)
    ]
    assert prices == ["320.00", "320.00"]


def test_svlan_4095_is_accepted_with_a_warning():
    answer = run("trunk_check", trunk="1g", new_line={"speed": 10, "svlan": 4095})
    assert "IEEE 802.1Q reserves" in answer["explanation"][-1]["text"]


@pytest.mark.parametrize(
    ("restored", "penalty"),
    [("12:00:00", "0.00"), ("12:00:01", "70.00"), ("14:00:00", "70.00"), ("16:00:01", "280.00")],
)
def test_repair_bands_include_their_upper_end(restored, penalty):
    times = {"opened_at": "2026-03-07T08:00", "restored_at": f"2026-03-07T{restored}"}
    assert run("repair", **times, monthly_fee="280")["result"]["penalty"] == penalty


@pytest.mark.parametrize(("end", "penalty"), [("08:45:36", "0.00"), ("08:45:37", "36.00")])
def test_availability_bands_compare_the_exact_figure(end, penalty):
    # 0.1% of 8,760 hours is 8 h 45 min 36 s.
    outages = [{"from": "2026-03-02T00:00", "to": f"2026-03-02T{end}"}]
    result = run("year", sla="plus", year=2026, monthly_fee="100", outages=outages)["result"]
    assert (result["availability"], result["availability_penalty"]) == ("99.9000", penalty)


def test_a_second_report_of_an_open_fault_earns_no_second_penalty():
    outages = [
        {"from": "2026-03-02T00:00", "to": "2026-03-02T05:00"},
        {"from": "2026-03-02T00:30", "to": "2026-03-02T05:00"},
    ]
    assert (
        run("year", sla="plus", year=2026, monthly_fee="100", outages=outages)["result"][
            "repair_penalties"
        ]
        == "25.00"
    )


@pytest.mark.parametrize(
    ("last_day", "fee"), [("2026-03-30", "2000.00"), ("2026-03-31", "3680.00")]
)
def test_day_28_after_acceptance_is_still_early(last_day, fee):
    order = {
        "commitment": 12,
        "accepted_on": "2026-03-02",
        "monthly_fee": "280",
        "access_fee": "2000",
    }
    assert run("termination", **order, last_day=last_day)["result"]["fee"] == fee


def test_each_vlan_is_charged_and_more_than_ten_go_to_staff():
    assert (
        run("modification", kind="vlan", count=10, out_of_hours=True)["result"]["fee"] == "1050.00"
    )
    with pytest.raises(NotOffered):
        run("modification", kind="vlan", count=11)


@pytest.mark.parametrize(
    ("rule", "request_", "field"),
    [
        ("delivery", {"accepted_on": "2026-03-02", "delivered_on": "2026-03-01"}, "delivered_on"),
        (
            "repair",
            {"opened_at": "2026-03-02T10:00", "restored_at": "2026-03-02T09:00"},
            "restored_at",
        ),
        (
            "repair",
            {
                "opened_at": "2026-03-02T10:00",
                "pauses": [{"from": "2026-03-02T12:00", "to": "2026-03-02T11:00"}],
            },
            "pauses.0.to",
        ),
        ("wrong_tickets", {"tickets": 1, "remote": 2}, "tickets"),
        (
            "modification",
            {"kind": "speed_down", "old_monthly": "280", "new_monthly": "150"},
            "effective_on",
        ),
        (
            "equipment_return",
            {"notified_on": "2026-03-02", "returned_on": "2026-03-01", "monthly_fee": "1"},
            "returned_on",
        ),
    ],
)
def test_malformed_requests_name_their_field(rule, request_, field):
    with pytest.raises(InvalidInput) as refused:
        run(rule, **request_)
    assert refused.value.field == field


def test_calculator_forms_nest_as_deeply_as_their_rules(world):
    client = world.browser(world.viewer)
    query = {"sla": "plus", "year": 2026, "monthly_fee": "100"}
    query |= {"outages.0.from": "2026-03-02T00:00", "outages.0.to": "2026-03-02T09:00"}
    query |= {
        "outages.0.pauses.0.from": "2026-03-02T01:00",
        "outages.0.pauses.0.to": "2026-03-02T05:00",
    }
    assert "Total, within the cap€25.00" in page_text(client.get("/calculators/fibre.year/", query))
    query = {
        "trunk": "1g",
        "new_line.speed": 100,
        "new_line.svlan": 7,
        "lines.0.speed": 10,
        "lines.0.svlan": 8,
    }
    text = page_text(client.get("/calculators/fibre.trunk_check/", query))
    assert "Booked capacity110 Mbit/s" in text
    assert "Speeds are guaranteedyes" in text
