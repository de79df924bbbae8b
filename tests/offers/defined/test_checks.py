"""What is found before a version is published."""

import os
from copy import deepcopy
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.own_offers import SMALLEST, masts, starter
from trunkline.offers.defined.checking.review import review_document
from trunkline.offers.defined.document.faults import FaultyDocument
from trunkline.offers.defined.document.yaml_text import DocumentText, read_yaml, write_yaml
from trunkline.offers.defined.starters import starter_keys

TODAY = date(2026, 3, 2)
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 60))


def review(tree):
    return review_document(DocumentText(tree), TODAY)


def line(amount, **more):
    return {"billed": "monthly", "amount": amount, **more}


def with_rates(*rows, amount="lookup(rates, height)", **product):
    table = {"keys": ["metres"], "columns": ["rate"], "rows": [list(row) for row in rows]}
    return masts({"lines": {"rent": line(amount)}, **product}, tables={"rates": table})


def example(**parts):
    return masts(
        examples=[
            {"rule": "quote", "input": {"product": "mast", "answers": {"height": "4"}}, **parts}
        ]
    )


ZONE = {"questions": {"zone": {"type": "choice", "choices": ["A", "B"]}}}
CHAIN = {f"v{n}": f"v{n + 1} + 1" for n in range(50)} | {"v50": "1"}


@pytest.mark.parametrize("key", starter_keys())
def test_a_starter_has_no_fault_and_no_warning(key):
    assert review(starter(key)).faults == []


@pytest.mark.parametrize(
    ("tree", "said"),
    [
        (masts(curency="GBP"), "curency: “curency” is unknown here. Did you mean “currency”?"),
        (masts({"delivery": {"days": "1", "cutoff": "9:00"}}), "Did you mean “cut_off”?"),
        (masts(time_zone="Europe/Londn"), "Did you mean “Europe/London”?"),
        (masts(country="UK"), "country: Give a country's code"),
        (masts(subdivision="England"), "subdivision: Choose one of ENG"),
        (masts(currency="Pounds"), "currency: Give a currency's code"),
        (
            masts(hours={"office": "mon-fri 18:00-08:00"}),
            "hours.office: Hours end after they begin",
        ),
        (masts(closed_on=["02-30"]), "closed_on.1: Write 12-24"),
        (masts(name={"de": "Masten"}), "name: The languages are"),
        (masts({"lines": {"a": line("b"), "b": line("a")}}), "rests on itself: a → b → a"),
        (masts({"lines": {"a": line("10% * monthly_fee")}}), "rests on itself: a → a"),
        (masts({"values": CHAIN}), "too long a chain"),
        (masts({"lines": {"a": line("height > 1")}}), "amount, character 1: This is a condition"),
        (
            masts({"values": {"late": "days_late"}, "lines": {"a": line("late")}}),
            "In late: “days_late” is not known",
        ),
        (
            masts(
                {
                    "questions": {"a": {"type": "flag", "when": "b"}, "b": {"type": "flag"}},
                    "lines": {},
                }
            ),
            "“b” is not known yet",
        ),
        (
            masts({"questions": {"height": {"type": "number", "default": "tall"}}}),
            "height.default: Give a whole number",
        ),
        (masts({"questions": {"service": {"type": "text"}}, "lines": {}}), "This name is taken"),
        (masts({"changes": [{"answers": ["hight"]}]}), "Did you mean “height”?"),
        (masts({"repair": {"target": "4"}}), "a duration, such as 4h or 30min is needed"),
        (masts({"repair": {"target": "4h", "hours": '"night"'}}), "no hours named “night”"),
        (masts({"repair": {"target": "0h"}}), "repair: The time to repair must be above zero"),
        (masts({"availability": {"period": "month"}}), "needs a repair clause"),
        (
            masts(
                {
                    "repair": {"target": "4h"},
                    "availability": {"period": "month", "penalty": "if(availability < 99.9, 1, 0)"},
                }
            ),
            "needs a % sign",
        ),
        (
            masts(
                {"repair": {"target": "4h"}, "availability": {"period": "month", "target": "99.9"}}
            ),
            "is a percentage, such as 99.9%",
        ),
        (
            masts({"lines": {"a": line("1 / (height - 1)")}}),
            "divides by zero. Tried with: height = min",
        ),
        (
            with_rates(["1 to 10", "1"], ["12 to 60", "2"]),
            "rows.2: There is a gap between the bands “1 to 10” and “12 to 60”",
        ),
        (
            with_rates(["up to 10", "1"], ["from 10", "2"]),
            "The bands “up to 10” and “from 10” overlap",
        ),
        (with_rates(["up to 10", "1"], ["up to 10", "2"]), "rows.2: Row 1 has the same keys"),
        (with_rates(["up to 10", "1"], ["upto 60", "2"]), "“upto 60” is not a band"),
        (
            with_rates(["up to 10", "1"], ["up to 20", "2"], ["over 20", "2,5"]),
            "“2,5” is not a number",
        ),
        (with_rates(["up to 10", "1"], ["over 10", ""]), "The cell under rate is empty"),
        (with_rates(["up to 60", "1", "50"]), "rows.1: This row has 3 cells, not 2"),
        (with_rates(["up to 59", "1"]), "Rates has no row for 60"),
        (
            with_rates(["from 1", "1"], ["from 11", "2"], amount="tiers(rates, height)"),
            "table of tiers holds bands such as",
        ),
        (with_rates(["A", "1"], amount="lookup(rates, zone)", **ZONE), "Rates has no row for B"),
        (
            with_rates(
                ["up to 60", "1"], delivery={"days": "5", "penalty": "lookup(rates, days_late)"}
            ),
            "delivery: Rates has no row for 200",
        ),
        (
            example(expect={"monthly": "10.01"}),
            "examples.1: monthly should be 10.01, but is 10.00.",
        ),
        (example(expect={"montly": "10"}), "Did you mean “monthly”?"),
        (example(error="not_offered"), "should be refused"),
        (example(), "either “expect” or “error”"),
    ],
)
def test_it_cannot_be_published(tree, said):
    with pytest.raises(FaultyDocument) as caught:
        review(tree).approved()
    assert said in str(caught.value)


def test_a_choice_that_is_nowhere_offered_is_only_a_warning():
    found = review(with_rates(["A", "1"], ["B", "-"], amount="lookup(rates, zone)", **ZONE))
    assert (found.blocking, [each.message for each in found.faults]) == (
        [],
        ["No answers that were tried have a price with “B”."],
    )


def test_a_forbidden_choice_needs_no_row():
    forbidden = [{"when": 'zone = "B"', "message": "Not there"}]
    assert (
        review(
            with_rates(["A", "1"], amount="lookup(rates, zone)", forbidden=forbidden, **ZONE)
        ).blocking
        == []
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (SMALLEST.replace("name: Masts", "name: a: b"), "Line 3: This is not valid YAML"),
        (SMALLEST + "key: again\n", "Line 15: “key” stands here twice"),
        ("a: &a [x, x]\nb: [*a, *a]", "Line 2: YAML's aliases and tags are not read"),
        ("a: !!python/object/apply:os.getcwd []", "aliases and tags"),
        ("a: " + "[" * 20, "nested too deeply"),
        ("a: [" + "1," * 100_001 + "]", "at most 1000000 characters, and 100000 values"),
        ("#" * 1_000_001, "at most 1000000 characters"),
        ('a: b\nc: "\\0"', "Line 2: This has a character that is not text"),
        ("a: b\n---\nc: d", "Line 3: A file holds one offer"),
        ("", "An offer is a list of named parts"),
    ],
    ids=range(10),
)
def test_a_file_that_cannot_be_read(text, said):
    with pytest.raises(FaultyDocument, match=said):
        read_yaml(text)


def test_values_stay_as_they_were_written():
    tree = read_yaml(
        "country: NO\nrows: [0.10, 012, 1e3, 16:00, '-', '*', '', 'a: b', '>= 5']"
    ).tree
    assert tree == {
        "country": "NO",
        "rows": ["0.10", "012", "1e3", "16:00", "-", "*", "", "a: b", ">= 5"],
    }
    assert read_yaml(write_yaml(tree)).tree == tree


def places_in(part, place=()):
    steps = part if isinstance(part, dict) else range(len(part)) if isinstance(part, list) else ()
    for step in steps if place[-1:] not in (("label",), ("title",), ("summary",)) else ():
        yield (*place, step)
        yield from places_in(part[step], (*place, step))


STARTERS = {key: starter(key) for key in starter_keys()}
PLACES = [(key, place) for key, tree in STARTERS.items() for place in places_in(tree)]
ODD = [
    "",
    "-",
    "*",
    "0",
    "-1",
    "1.5",
    "5%",
    "2h",
    "9" * 15,
    "x",
    "term",
    "true",
    "date",
    "up to 3",
    "2026-02-30",
    "{x}",
    "NaN",
    "service",
    [],
    ["x"],
    [["x"]],
    {},
    {"x": "y"},
]


@given(st.sampled_from(PLACES), st.sampled_from([*ODD, None]))
@settings(max_examples=EXAMPLES)
def test_any_damaged_starter_is_reviewed_and_each_fault_has_its_line(where, odd):
    key, (*way, last) = where
    part = tree = deepcopy(STARTERS[key])
    for step in way:
        part = part[step]
    if odd is None:
        del part[last]
    else:
        part[last] = odd
    found = review_document(read_yaml(write_yaml(tree)), TODAY)
    assert all(fault.line and fault.message for fault in found.faults)
    assert found.definition or found.blocking


@given(
    st.integers(0, len(SMALLEST)),
    st.integers(0, 20),
    st.text(":-[]{},&*!|>'\"#%@ \n\t\\a1é\ud800", max_size=6),
)
@settings(max_examples=5 * EXAMPLES)
def test_any_damaged_text_is_read_or_refused(start, length, typed):
    try:
        text = read_yaml(SMALLEST[:start] + typed + SMALLEST[start + length :])
    except FaultyDocument as refusal:
        assert refusal.faults[0].line  # noqa: PT017
    else:
        assert read_yaml(write_yaml(text.tree)).tree == text.tree
