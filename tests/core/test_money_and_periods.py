from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from trunkline.core.fields import MoneyField
from trunkline.core.money import round_half_up
from trunkline.core.periods import Span, fee_for_span, term_end


@pytest.mark.parametrize(
    ("value", "rounded"),
    [
        (Decimal("0.005"), "0.01"),
        (Decimal("2.675"), "2.68"),
        (Decimal("-0.005"), "-0.01"),
        (Decimal("-0.004"), "0.00"),
        (Fraction(1, 3), "0.33"),
        (7, "7.00"),
    ],
)
def test_halves_round_away_from_zero(value, rounded):
    assert str(round_half_up(value)) == rounded


def test_three_days_of_february_at_nine_a_month():
    span = Span(date(2025, 2, 26), date(2025, 2, 28))
    assert round_half_up(fee_for_span(Decimal("9.00"), span)) == Decimal("0.96")


def test_an_empty_span_costs_nothing():
    assert fee_for_span(Decimal(9), Span(date(2025, 2, 2), date(2025, 2, 1))) == 0


@given(st.dates(date(2020, 1, 1), date(2030, 1, 1)), st.integers(0, 500), st.integers(0, 500))
def test_cutting_a_span_in_two_does_not_change_its_fee(first, before, after):
    cut, last = first + timedelta(before), first + timedelta(before + after)
    parts = Span(first, cut), Span(cut + timedelta(1), last)
    fee = Decimal("265.01")
    assert sum(fee_for_span(fee, part) for part in parts) == fee_for_span(fee, Span(first, last))


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [
        ("2026-03-28", 12, "2027-03-27"),
        ("2026-03-01", 1, "2026-03-31"),
        ("2026-01-31", 1, "2026-02-28"),
        ("2024-02-29", 12, "2025-02-28"),
    ],
)
def test_a_term_ends_on_the_eve_of_its_anniversary(start, months, end):
    assert term_end(date.fromisoformat(start), months) == date.fromisoformat(end)


def test_money_is_stored_as_whole_cents_and_never_rounded_silently():
    field = MoneyField()
    assert field.get_prep_value(Decimal("90071992547409.93")) == 9007199254740993
    assert str(field.from_db_value(9007199254740993)) == "90071992547409.93"
    with pytest.raises(ValueError, match="round it first"):
        field.get_prep_value(Decimal("0.001"))
    with pytest.raises(ValidationError):
        field.get_prep_value(0.1)
