import json

import pytest

from tests.support.reading import page_text
from trunkline.catalog.management.commands.calculate import answer
from trunkline.catalog.rules import RULES

QUOTE = {"circuit": "2m", "distance_km": "173"}


def ask(**changes):
    return answer(json.dumps({"rule": "leased_lines.quote", "input": QUOTE | changes, "id": 7}))


def test_a_result_shows_its_working_and_the_clause(db):
    got = ask()
    assert (got["result"]["one_off"], got["result"]["monthly"]) == ("1998.00", "3390.73")
    assert got["explanation"][-1]["clause"] == "§3.1.2.3"
    assert got["explanation"][-1]["text"].startswith(
        "173 km × 9.27 + 1,257.00 = 2,860.71, class 61–300 km"
    )


@pytest.mark.parametrize(
    ("changes", "code", "named"),
    [
        ({"circuit": "3m"}, "not_offered", "circuit"),
        ({"term_years": 5}, "not_offered", "term_years"),
        ({"date": "2004-12-31"}, "not_offered", "31 Dec 2004"),
        ({"colour": "red"}, "invalid_input", "colour"),
        ({"circuit": None}, "invalid_input", "circuit"),
        ({"term_years": True}, "invalid_input", "term_years"),
        ({"term_years": "two"}, "invalid_input", "term_years"),
        ({"distance_km": "-1"}, "invalid_input", "distance_km"),
        ({"distance_km": "NaN"}, "invalid_input", "distance_km"),
        ({"distance_km": "1e999"}, "invalid_input", "distance_km"),
        ({"temporary": "yes"}, "invalid_input", "temporary"),
        ({"ends": [{}]}, "invalid_input", "ends"),
        ({"ends": [{}, {"colocatd": True}]}, "invalid_input", "ends.1.colocatd"),
        ({"date": "03/04/2026"}, "invalid_input", "date"),
    ],
)
def test_a_refusal_has_its_code_and_names_the_cause(db, changes, code, named):
    error = ask(**changes)["error"]
    assert error["code"] == code
    assert named in error["message"]


def test_a_json_number_is_read_exactly(db):
    # As a float this would be 60.5, and round up into the next distance class.
    request = '{"circuit": "2m", "distance_km": 60.499999999999999}'
    line = f'{{"rule": "leased_lines.quote", "input": {request}}}'
    assert answer(line)["result"]["monthly"] == "2343.22"  # 2 x 265.01 + 60 x 30.22


@pytest.mark.parametrize(
    ("line", "code"),
    [("{", "invalid_input"), ("[]", "invalid_input"), ('{"rule": "x.y"}', "unknown_rule")],
)
def test_a_line_that_is_no_question_gets_an_error_of_its_own(line, code):
    assert answer(line)["error"]["code"] == code


def test_the_api_runs_the_same_rules(world):
    api = world.api(world.viewer)
    assert api.post("/api/v1/rules/leased_lines.quote/", QUOTE).json() == ask()
    refused = api.post("/api/v1/rules/leased_lines.quote/", QUOTE | {"term_years": 4})
    assert (refused.status_code, refused.json()["error"]["code"]) == (422, "not_offered")
    assert api.post("/api/v1/rules/nothing/", {}).json()["error"]["code"] == "unknown_rule"


def test_the_page_calculates_from_a_form(world):
    page = world.browser(world.viewer).get(
        "/calculators/leased_lines.quote/", QUOTE | {"ends.1.colocated": "on"}
    )
    assert "Monthly€3,239.06" in page_text(page)  # 265.01 + 113.34 + 2,860.71


@pytest.mark.parametrize("rule", list(RULES), ids=lambda rule: rule.name)
def test_every_rule_has_a_form_that_names_what_is_wrong(world, rule):
    page = world.browser(world.viewer).get(f"/calculators/{rule.name}/", {"date": "soon"})
    assert "Enter a valid date." in page_text(page)
    assert len(page.context["form"].fields) >= len(rule.input.model_fields)


def test_choices_and_whole_numbers_may_be_written_as_people_write_them(db):
    clean = ask(term_years=2, spend_band="over_3m")
    assert ask(circuit=" 2M ", term_years="2", spend_band="Over_3M") == clean
    assert ask(term_years=2.0, spend_band="over_3m") == clean
    assert ask(term_years=2.5)["error"]["code"] == "invalid_input"


def test_a_flow_names_its_ends_as_the_form_numbers_them(world):
    query = {"term_years": 2, "spend_band": "over_3m"}
    query |= {"ends.0.circuit": "34m", "ends.1.circuit": "256k", "ends.2.circuit": "2m"}
    for row, (end, circuit) in enumerate([(2, "256k"), (3, "2m")]):
        flow = {"a": 1, "b": end, "circuit": circuit, "distance_km": "60.49"}
        query |= {f"flows.{row}.{name}": value for name, value in flow.items()}

    def shown(changes):
        url = "/calculators/leased_lines.network_quote/"
        return page_text(world.browser(world.viewer).get(url, query | changes))

    assert "€4,526.10" in shown({})
    assert "There is no such end." in shown({"flows.0.b": 4})
    assert "greater than or equal to 1" in shown({"flows.0.a": 0})
    assert "The flows at site 2 need" in shown({"flows.1.b": 2})
