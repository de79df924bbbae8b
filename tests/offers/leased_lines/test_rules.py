"""Readings of the offer that the worked cases leave out."""

from datetime import date
from decimal import Decimal

import pytest

from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.offers.leased_lines.rules import cancellation, delivery, quote


def run(module, tariff, **request):
    return module.RULE.apply(module.RULE.input.parse(request), tariff)


@pytest.mark.parametrize(
    ("request_", "one_off"),
    [
        ({"circuit": "155m-1tug", "extends_fraction": True}, "17498.00"),  # 2 x 8,749
        ({"circuit": "155m-2tug", "extends_fraction": True, "planned": "within"}, "5682.00"),
        ({"circuit": "2m", "premium_provisioning": True, "feasibility_study": True}, "1998.00"),
        ({"circuit": "2m", "premium_provisioning": True, "planned": "above"}, "1429.30"),
        ({"circuit": "155m-e1", "premium_provisioning": True}, "36296.00"),
    ],
)
def test_activation(tariff, request_, one_off):
    assert run(quote, tariff, distance_km=10, **request_).one_off == Decimal(one_off)


@pytest.mark.parametrize(
    "request_",
    [
        {"circuit": "19.2k", "term_years": 2},
        {"circuit": "768k", "ends": [{"colocated": True}, {}]},
        {"circuit": "622m", "ends": [{"protected": True}, {}]},
        {"circuit": "155m", "ends": [{"separate_equipment": True}, {}]},
        {"circuit": "155m", "extends_fraction": True},
        {"circuit": "34m", "temporary": True},
        {"circuit": "2m", "temporary": True, "premium_repair": True},
    ],
)
def test_what_the_offer_forbids_has_no_price(tariff, request_):
    with pytest.raises(NotOffered):
        run(quote, tariff, distance_km=10, **request_)


@pytest.mark.parametrize(
    ("received_at", "dit"),
    [
        ("2026-03-02T08:00", "2026-03-02"),
        ("2026-03-02T07:59", "2026-03-03"),
        ("2026-03-02T16:00", "2026-03-03"),
        ("2027-10-04T10:00", "2027-10-05"),  # A holiday from 2026 ...
        ("2024-10-04T10:00", "2024-10-04"),  # ... but not before.
    ],
)
def test_the_dit_follows_office_hours_and_the_years_holidays(tariff, received_at, dit):
    assert run(delivery, tariff, received_at=received_at, circuit="2m").dit == date.fromisoformat(
        dit
    )


@pytest.mark.parametrize(
    ("request_", "due", "penalty"),
    [
        ({"circuit": "2m", "level": "planned"}, "2026-04-16", "800.00"),  # 200% + 10 x 200% / 30
        ({"circuit": "2m", "level": "premium"}, "2026-04-16", "840.00"),
        ({"circuit": "622m", "level": "planned"}, "2026-06-10", "0.00"),
        ({"product": "protection", "agreed_due": "2026-04-16"}, "2026-04-16", "800.00"),
    ],
)
def test_which_times_and_penalty_table_apply(tariff, request_, due, penalty):
    facts = {"received_at": "2026-03-02T10:00", "delivered_on": "2026-05-26", "monthly_fee": "300"}
    result = run(delivery, tariff, **facts, **request_)
    assert (result.due, result.penalty) == (date.fromisoformat(due), Decimal(penalty))


@pytest.mark.parametrize(
    ("request_", "field"),
    [
        ({}, "circuit"),
        ({"product": "protection"}, "agreed_due"),
        ({"product": "network"}, "sites"),
        ({"circuit": "2m", "delivered_on": "2026-03-01", "monthly_fee": "1"}, "delivered_on"),
        ({"circuit": "2m", "delivered_on": "2026-06-01"}, "monthly_fee"),
    ],
)
def test_incomplete_deliveries_name_the_field(tariff, request_, field):
    with pytest.raises(InvalidInput) as refused:
        run(delivery, tariff, received_at="2026-03-02T10:00", **request_)
    assert refused.value.field == field


@pytest.mark.parametrize(("day", "fee"), [("2026-03-12", "374.63"), ("2026-03-13", "1998.00")])
def test_cancelling_a_temporary_circuit(tariff, day, fee):
    # 15% or 80% of 2 x 999.00 x 1.25 (Allegato B §13.4).
    request = {"circuit": "2m", "temporary": True, "ordered_on": "2026-03-02", "cancelled_on": day}
    assert run(cancellation, tariff, **request).fee == Decimal(fee)
