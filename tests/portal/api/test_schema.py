"""The schema against the portal. A new endpoint joins in through its rule in `access`."""

import re
import socket
from collections import Counter

import pytest
from django.core.management import call_command
from django.urls import resolve, reverse

from tests.portal.access import access_table
from tests.support.endpoints import listing_viewsets, routes
from tests.support.fuzzing import fuzz, portal_schema
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.operations.tokens import issue_token
from trunkline.orders.models import Service
from trunkline.orders.products.registry import self_service_products
from trunkline.web.api.forms import serializer_for
from trunkline.web.api.menus import questions_of
from trunkline.web.api.openapi.views import openapi

NOT_IN_THE_SCHEMA = {"api:api-root", "api:schema", "api:docs", "api:unknown"}
PARAMETER = re.compile(r"\{(\w+)\}")


@pytest.fixture
def _offline(monkeypatch):
    """No address that a request makes up is ever looked up or called."""

    def refuse(*arguments, **options):
        raise AssertionError(f"The portal reached for the network: {arguments}")

    for name in ("getaddrinfo", "gethostbyname", "create_connection"):
        monkeypatch.setattr(socket, name, refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)


def component(name):
    return openapi()["components"]["schemas"][name.rpartition("/")[2]]


def open_actions(world):
    """For each action that someone can take on something now: who, on what, and its questions."""
    found = {}
    for name, view in listing_viewsets().items():
        for user in (world.admin, world.account_admin) if hasattr(view, "action_set") else ():
            for subject in view.serializer_class.Meta.model.visible_to(user):
                for action in view.action_set.available(user, subject):
                    questions = list(questions_of(action.form(subject=subject, user=user)))
                    fields = serializer_for(action.form)().fields
                    required = {name for name, field in fields.items() if field.required}
                    asked = {each["name"] for each in questions if each["is_required"]}
                    assert required <= asked, f"Check `prefilled` of {action.form.__name__}."
                    url_name = f"{name.removesuffix('-list')}-{action.name}"
                    found.setdefault(url_name, (user, subject, questions))
    return found


def target_of(operation, table):
    """The name of its URL, and path parameters that lead to something."""
    names = PARAMETER.findall(operation.path)
    if not names:
        return resolve(operation.path).view_name, {}
    for name, access in table.items():
        if name.startswith("api:") and len(access.args) == len(names):
            values = dict(zip(names, map(str, access.args), strict=True))
            if reverse(name, args=access.args) == operation.path.format(**values):
                return name, values
    raise AssertionError(f"No rule in tests/portal/access leads to {operation.path}.")


def test_it_is_valid_and_nothing_in_it_is_guessed(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=str(tmp_path / "api.yaml"))


def test_each_product_has_its_own_answers():
    shapes = [component(each["$ref"]) for each in component("SubmissionRequest")["anyOf"]]
    answers = {
        shape["properties"]["product"]["enum"][0]: component(ref)
        for shape in shapes
        if (ref := shape["properties"]["answers"].get("$ref"))
    }
    assert {key: set(shape["properties"]) for key, shape in answers.items()} == {
        product.key: set(product.schema.model_fields) for product in self_service_products()
    }
    circuit = answers["leased_lines.point_to_point"]
    assert "2m" in circuit["properties"]["circuit"]["enum"]
    assert circuit["properties"]["ends"]["minItems"] == 2


def test_every_paged_list_takes_updated_since():
    queries = {
        path: {parameter["name"] for parameter in item["get"].get("parameters", ())}
        for path, item in openapi()["paths"].items()
        if "get" in item
    }
    paged = {path for path, names in queries.items() if "page_size" in names}
    assert paged >= {reverse(name) for name in listing_viewsets()}
    without = {path for path in paged if "updated_since" not in queries[path]}
    # An invoice's lines never change.
    assert without == {
        "/api/v1/jobs/",
        "/api/v1/figures/{key}/",
        "/api/v1/invoices/{reference}/items/",
    }


@pytest.mark.usefixtures("_offline")
@pytest.mark.slow
@pytest.mark.broad
def test_schemathesis_finds_no_fault_and_no_mismatch(world, things):
    table, actions = access_table(world, things), open_actions(world)
    services = list(Service.objects.values_list("reference", flat=True))
    known = {
        "agreement": list(Agreement.objects.values_list("pk", flat=True)),
        "customer": [world.customer.pk],
        "exchange": ["NORTH", "SOUTH"],
        **dict.fromkeys(["provider", "providers"], (world.provider.pk,)),
        **dict.fromkeys(["service", "services"], services),
    }
    users = [world.admin, world.account_admin, world.orderer]
    tokens = {user: issue_token(actor=SYSTEM, user=user, name="Fuzz") for user in users}
    tried, outcomes = set(), []
    with portal_schema() as schema:
        operations = [result.ok() for result in schema.get_all_operations()]
        targets = {operation.path: target_of(operation, table) for operation in operations}
        for operation in operations:
            name, path_parameters = targets[operation.path]
            access, choices = table[name], {}
            roles = access.write if operation.method != "get" and access.write else access.read
            user = next((user for user in users if user.role in roles), world.admin)
            if name in actions:
                user, subject, questions = actions[name]
                path_parameters = {"reference": subject.reference}
                choices = {q["name"]: [c["value"] for c in q["choices"] or ()] for q in questions}
            tried.add(name)
            outcomes += fuzz(
                operation,
                headers={"Authorization": f"Bearer {tokens[user]}"},
                path_parameters=path_parameters,
                known=known | choices,
            )
    assert not (faults := [fault for _status, fault in outcomes if fault]), "\n".join(faults)
    assert tried == {name for name, _view in routes() if "api:" in name} - NOT_IN_THE_SCHEMA
    statuses = Counter(status for status, _fault in outcomes)
    print(len(tried), "addresses;", sorted(statuses.items()))
    assert statuses[200] > len(tried) / 2, "Too few requests got past the door."
