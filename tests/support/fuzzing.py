"""Schemathesis against the portal in this process. No request has a lasting effect."""

import json
import os
from contextlib import contextmanager

import hypothesis
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from trunkline.web.api.openapi.views import openapi

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "2"))
SEED = int(os.environ.get("FUZZ_SEED", "1"))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
    checks.negative_data_rejection,
]
# The offer may refuse a request that fits the schema, but never for its shape.
ABOUT_SHAPE = (
    "no such field",
    "no such parameter",
    "in quotes",
    "without quotes",
    "Give true or false",
    "Choose one of:",
    "may not be null",
    "Unsupported media type",
)


@contextmanager
def portal_schema():
    portal = get_wsgi_application()

    def forgetful_portal(environ, start_response):
        with transaction.atomic():
            response = portal(environ, start_response)
            content = b"".join(response)
            response.close()
            transaction.set_rollback(True)
        return [content]

    # In tests, translated text is a subclass of str, which Schemathesis refuses.
    schema = schemathesis.openapi.from_dict(json.loads(json.dumps(openapi())))
    schema.app = forgetful_portal
    # As Django's own test client does, or the test's transaction would end.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    try:
        yield schema
    finally:
        for signal in (signals.request_started, signals.request_finished):
            signal.connect(close_old_connections)


def fuzz(operation, *, headers, path_parameters, known, examples=EXAMPLES):
    """Returns each request's status, and what is wrong with its answer if anything.

    `known` has values that exist, by field name. Chance would never find them.
    """
    outcomes = []
    takes_input = bool(operation.body or operation.query)
    for mode in GenerationMode if takes_input else [GenerationMode.POSITIVE]:

        @hypothesis.seed(SEED)
        @hypothesis.settings(
            max_examples=examples if takes_input else 1,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(operation.as_strategy(mode, path_parameters=path_parameters), st.data())
        def attempt(case, data):
            fits = case.meta.generation.mode.is_positive
            if not fits and isinstance(case.query, dict) and "" in case.query.values():
                return  # An empty filter is no filter, as a form sends it.
            if fits and isinstance(case.body, dict):
                case.body = _with_known_values(case.body, known, data.draw)
            response = case.call(headers=headers)
            outcomes.append((response.status_code, _fault_of(case, response)))

        attempt()
    return outcomes


def _with_known_values(value, known, draw, name=None):
    if isinstance(value, dict):
        return {key: _with_known_values(each, known, draw, key) for key, each in value.items()}
    if isinstance(value, list):
        return [_with_known_values(each, known, draw, name) for each in value]
    alike = [each for each in known.get(name, ()) if type(each) is type(value)]
    return draw(st.sampled_from([*alike, value])) if alike else value


def _fault_of(case, response):
    request = f"{case.operation.label} {case.query or ''} {case.body!r:.600}"
    try:
        case.validate_response(response, checks=CHECKS)
    except FailureGroup as group:
        return f"{request}: " + "; ".join(f"{f.title} {f.message:.400}" for f in group.exceptions)
    is_refused = case.meta.generation.mode.is_positive and response.status_code in (400, 415)
    # A message may repeat a text of the request, and those are drawn from the source too.
    if is_refused and any(w in response.text and w not in request for w in ABOUT_SHAPE):
        return f"{request}: it fits the schema, but {response.text:.400}"
    return None
