"""A client of the TM Forum APIs that holds each request and answer to the Forum's schemas."""

import json
from datetime import datetime
from decimal import Decimal
from functools import cache

from jsonschema import Draft4Validator, FormatChecker

from tests.support.shared import shared_file
from trunkline.web.schema_forms import flatten

FILES = {
    "productCatalogManagement": "TMF620-ProductCatalog-v4.1.0",
    "troubleTicket": "TMF621-TroubleTicket-v4.0.0",
    "productOrderingManagement": "TMF622-ProductOrder-v4.0.0",
    "productInventory": "TMF637-ProductInventory-v4.0.0",
    "customerBillManagement": "TMF678-CustomerBill-v4.0.0",
}
_FORMATS = FormatChecker(())
_FORMATS.checks("date-time", ValueError)(lambda text: datetime.fromisoformat(text).tzinfo)


@cache
def swagger(api):
    return json.loads(shared_file(f"standards/tmf/{FILES[api]}.swagger.json").read_text())


@cache
def _closed_definitions(api):
    """The Forum lets any attribute be added, which would hide one that we misspell."""
    return {
        name: each | {"additionalProperties": False} if each.get("properties") else each
        for name, each in swagger(api)["definitions"].items()
    }


def validate(api, schema, body, *, is_closed=True):
    definitions = _closed_definitions(api) if is_closed else swagger(api)["definitions"]
    Draft4Validator(schema | {"definitions": definitions}, format_checker=_FORMATS).validate(body)


def api_of(path):
    resource = path.partition("?")[0].partition("/")[0]
    return next(api for api in FILES if f"/{resource}" in swagger(api)["paths"])


class Forum:
    def __init__(self, world, user):
        self.client, self.response = world.api(user), None

    def get(self, path, status=200):
        return self.send("get", path, None, status)

    def post(self, path, body, status=201, **more):
        return self.send("post", path, body, status, **more)

    def patch(self, path, body, status=200):
        return self.send("patch", path, body, status)

    def send(self, method, path, body, status, *, api=None, headers=None):
        api = api or api_of(path)
        resource, _slash, key = path.partition("?")[0].partition("/")
        operation = swagger(api)["paths"][f"/{resource}" + "/{id}" * bool(key)][method]
        if body is not None and status < 400:
            validate(
                api,
                next(p["schema"] for p in operation["parameters"] if p["in"] == "body"),
                body,
                is_closed=False,
            )
        kind = "merge-patch+json" if method == "patch" else "json;charset=utf-8"
        self.response = self.client.generic(
            method.upper(),
            swagger(api)["basePath"] + path,
            "" if body is None else json.dumps(body),
            f"application/{kind}",
            headers={"Accept": "application/json;charset=utf-8", **(headers or {})},
        )
        assert self.response.status_code == status, self.response.text
        if status == 204:
            return None
        answer = json.loads(self.response.text, parse_float=Decimal)
        answers = operation["responses"]
        if "fields=" not in path:
            validate(api, (answers.get(str(status)) or answers["201"])["schema"], answer)
        return answer


def item(action, offering=None, product=None, *, id="1", **characteristics):
    given = [{"name": name, "value": value} for name, value in flatten(characteristics).items()]
    return {
        "id": id,
        "action": action,
        **({"productOffering": {"id": offering}} if offering else {}),
        "product": {"productCharacteristic": given, **({"id": product} if product else {})},
    }


def amounts_in(prices):
    return [each["price"]["dutyFreeAmount"]["value"] for each in prices]
