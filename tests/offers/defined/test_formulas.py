import os
from contextlib import suppress
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.own_offers import masts
from trunkline.core.errors import NotOffered
from trunkline.offers.defined.checking.names import ProductNames
from trunkline.offers.defined.document.offer import document_of
from trunkline.offers.defined.formulas.functions import function_names
from trunkline.offers.defined.formulas.kinds import check
from trunkline.offers.defined.formulas.syntax import FormulaError, parse
from trunkline.offers.defined.formulas.values import kind_of
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.rules.formula_places import FEES, FormulaPlace

QUESTIONS = {
    "height": {"type": "number", "label": "Height"},
    "zone": {"type": "choice", "choices": ["A", "B"]},
    "lit": {"type": "flag"},
    "site": {"type": "address"},
    "wanted": {"type": "date", "optional": "true"},
}
TABLES = {
    "rates": {
        "keys": ["metres"],
        "columns": ["rate"],
        "rows": [["1 to 10", "3"], ["11 to 20", "2"], ["21 or more", "1"]],
    },
    "zones": {
        "keys": ["zone", "lit"],
        "columns": ["fee", "time"],
        "rows": [["a", "yes", "5", "90min"], ["A", "no", "-", "-"], ["*", "*", "7", "4h"]],
    },
    "eras": {
        "keys": ["day"],
        "columns": ["fee"],
        "rows": [["from 2025-01-01", "1"], ["from 2026-03-02", "2"]],
    },
    "rises": {"keys": ["year"], "columns": ["rise"], "rows": [["2026", "10%"], ["2027", "20%"]]},
}
OFFER = Definition(document_of(masts({"questions": QUESTIONS}, tables=TABLES)))
ANSWERS = {"height": 25, "zone": "A", "lit": True, "site": {"postcode": "EC1A 1BB"}}
MAST = ConfiguredProduct(
    OFFER, "mast", ANSWERS, date(2026, 3, 2), OFFER.region, OFFER.tables
).knowing(inbound=tuple(map(Decimal, range(1, 21))))


def checked(formula):
    place = FormulaPlace(("term", "exit_fee"), formula, None, (*FEES, "inbound"))
    return check(parse(formula), ProductNames(OFFER, MAST.product, place))


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("0.1 + 0.2", "0.3"),
        ("1 / 3 * 3", "1"),
        ("=2 + 3 × 4 - -1", "15"),
        ("10 - 4 - 3", "3"),
        ("MAX(30, 15% * Rent, 2)", "30"),
        ("min(rent, 70)", "62.5"),
        ("round(2.5) + round(-2.5) + round(0.125, 0.01)", "0.13"),
        ("round_up(101, 100) + round_down(199, 100)", "300"),
        ("started(61min, 1h) + started(1 hour, 60 minutes) + started(-1, 1)", "3"),
        ("completed(119min, 1h)", "1"),
        ("beyond(height, 20) + beyond(3, 20)", "5"),
        ("abs(-2) + mod(7, 4) + power(2, -1)", "5.5"),
        ("90min / 1h", "1.5"),
        ("if(height < 10, 1, height < 30, 2, 3)", "2"),
        ("if(lit, 1, 1 / 0)", "1"),
        ('if(zone = "a" and not (height <> 25 or false), 1, 0)', "1"),
        ('if(one_of(height, 5, 25) and starts_with(site.postcode, "W", "ec"), 1, 0)', "1"),
        ('if(left(site.postcode, 2) = "EC" and not given(wanted), 1, 0)', "1"),
        ("lookup(rates, 10) + lookup(rates, 10.5) + lookup(rates, height)", "6"),
        ("tiers(rates, height)", "55"),
        ("tiers(rates, 0)", "0"),
        ('lookup(zones.fee, zone, lit) + lookup(zones.fee, "B", lit)', "12"),
        ("lookup(zones.time, zone, lit) / 1min", "90"),
        ("lookup(eras, date) * 10 + lookup(eras, date - 1)", "21"),
        ("compound(rises, 2025) + compound(rises, 2030)", "2.32"),
        ("date(2026, 3, 31) - date", "29"),
        ("year(date) + month(date) + day(date) + weekday(date)", "2032"),
        ("day(add_months(date(2026, 1, 31), 1))", "28"),
        ("months_between(date, date(2027, 3, 1))", "11"),
        # Good Friday, 3 April, is a holiday in all of the United Kingdom.
        ("day(add_working_days(date(2026, 4, 2), 1))", "6"),
        ("working_days_between(date(2026, 4, 1), date(2026, 4, 5))", "1"),
        ("percentile(inbound, 95%) + average(inbound) + sum(inbound)", "239.5"),
        ("daily_fee * 30", "62.5"),
    ],
)
def test_a_formula_gives(formula, value):
    checked(formula)
    assert MAST.value(formula) == Fraction(value)


@pytest.mark.parametrize(
    ("formula", "marked", "message"),
    [
        ("2 * hieght", "hieght", "Did you mean “height”"),
        ("maks(1, 2)", "maks(1, 2)", "Did you mean “max”"),
        ("lookup(rate, 1)", "rate", "Did you mean “rates”"),
        ("lookup(zones, zone, lit)", "zones", "zones.fee, zones.time"),
        ("lookup(rates)", "lookup(rates)", "each of its keys: metres"),
        ("lookup(rates, zone)", "zone", "a text, but a number is needed"),
        ('zone = "C"', '"C"', "none of the choices"),
        ("1h + 2", "2", "a number, but a duration"),
        ("if(height, 1, 2)", "height", "a condition"),
        ("if(lit, 1)", "if(lit, 1)", "Write if"),
        ("overrun", "overrun", "not known yet"),
        ("site", "site", "no name"),
        ("2,50 * height", ",", "Write decimals with a point"),
        ("1 < 2 < 3", "<", "cannot stand here"),
        ("max(1, 2", "2", "ends too early"),
        ("__import__('os')", "_", "cannot stand here"),
        ("height.__class__", ".", "cannot stand here"),
        ("1" * 16, "1" * 16, "at most 15 digits"),
    ],
)
def test_a_mistake_is_marked_where_it_is(formula, marked, message):
    with pytest.raises(FormulaError, match=message) as caught:
        checked(formula)
    assert formula[caught.value.start : caught.value.end] == marked


@pytest.mark.parametrize(
    ("formula", "message"),
    [("1+" * 1000 + "1", "at most 2000 characters"), ("-" * 41 + "1", "more than 40 steps deep")],
)
def test_a_formula_past_the_limits_is_refused(formula, message):
    with pytest.raises(FormulaError, match=message):
        parse(formula)


def test_brackets_alone_add_no_depth():
    assert MAST.value("(" * 900 + "1" + ")" * 900) == 1


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("1 / (height - 25)", "divides by zero"),
        ("power(power(99, 7), 120)", "too large"),
        ("power(power(1.000000000001, 100), 120)", "too many decimals"),
        ("power(2, 0.5)", "whole number"),
        ("date + 30000", "impossible"),
        ("lookup(zones.fee, zone, false)", "Zones: A, no is not offered"),
        ("lookup(rates, 0)", "Rates has no row for 0"),
    ],
)
def test_what_has_no_result_is_refused(formula, message):
    with pytest.raises(NotOffered, match=message):
        MAST.value(formula)


def test_the_working_has_the_figures_and_the_readers_language():
    figure = MAST.amount("max(5.00, 15% * (rent + tiers(rates, height)))", "Plus", "§5")
    assert [(str(step), step.clause) for step in figure.steps] == [
        ("Rates for 25 (Height): 10 × 3 + 10 × 2 + 5 × 1 = 55.", ""),
        ("Plus: the greater of 5.00 and 15% of (62.50 (Rent) + 55) = 17.63.", "§5"),
    ]
    with translation.override("it"):
        assert str(figure.steps[-1]).endswith("= 17,63.")


ATOMS = [
    "0",
    "1",
    "-2.5",
    "999999999999",
    "15%",
    "90min",
    "true",
    '"A"',
    "height",
    "zone",
    "lit",
    "date",
    "inbound",
    "rent",
    "rates",
    "rises",
    "eras",
    "zones.fee",
]
OPERATORS = ["+", "-", "*", "/", "<", "=", "and", "or"]
formulas = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: (
        st.tuples(inner, st.sampled_from(OPERATORS), inner).map(lambda each: f"({' '.join(each)})")
        | st.tuples(st.sampled_from(function_names()), st.lists(inner, max_size=3)).map(
            lambda call: f"{call[0]}({', '.join(call[1])})"
        )
    ),
    max_leaves=5,
)


@given(
    formulas | st.text("0123456789.%h+-*/(),<=>\"' \nabinf\0é", max_size=30) | st.text(max_size=10)
)
@settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 500)))
def test_any_text_is_refused_or_gives_the_kind_that_was_foreseen(formula):
    try:
        symbol = checked(formula)
    except FormulaError as error:
        assert 0 <= error.start <= error.end <= len(formula)  # noqa: PT017
        return
    with suppress(NotOffered):
        result = MAST.worked(formula, "Result", "")
        assert kind_of(result.value) is symbol.kind
        assert all(map(str, result.steps))
