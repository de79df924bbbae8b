import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from trunkline.orders.ordering import queries

JSON = {"content_type": "application/json"}


def error_of(response):
    assert response["Content-Type"] == "application/json"
    ((name, error),) = response.json().items()
    assert name == "error"
    assert error["message"]
    assert set(error) <= {"code", "message", "fields"}
    return response.status_code, error["code"]


@pytest.mark.parametrize(
    ("method", "path", "options", "expected"),
    [
        ("GET", "/api/", {}, (404, "not_found")),
        ("GET", "/api/v2/orders/", {}, (404, "not_found")),
        ("POST", "/api/v1/nothing", {}, (404, "not_found")),
        ("POST", "/api/v1/orders", {}, (404, "not_found")),
        ("GET", "/api/v1/orders/%00/", {}, (404, "not_found")),
        ("GET", "/api/v1/orders/a%0Ab/c/", {}, (404, "not_found")),
        ("GET", "/api/v1/orders/ORD-1/", {}, (404, "not_found")),
        ("GET", "/api/v1/orders/?page=2", {}, (404, "not_found")),
        ("GET", "/api/v1/schema/?format=xml", {}, (404, "not_found")),
        ("GET", "/api/v1/users/", {}, (403, "permission_denied")),
        ("DELETE", "/api/v1/orders/", {}, (405, "method_not_allowed")),
        ("BREW", "/api/v1/orders/", {}, (405, "method_not_allowed")),
        ("POST", "/api/v1/schema/", {}, (405, "method_not_allowed")),
        ("POST", "/api/v1/docs/", {}, (405, "method_not_allowed")),
        ("GET", "/api/v1/orders/", {"HTTP_ACCEPT": "text/html"}, (406, "not_acceptable")),
        ("GET", "/api/v1/orders/", {"HTTP_HOST": "elsewhere.example"}, (400, "invalid_input")),
        ("POST", "/api/v1/orders/", {"data": "{", **JSON}, (400, "invalid_input")),
        ("POST", "/api/v1/orders/", {"data": "[]", **JSON}, (400, "invalid_input")),
        ("POST", "/api/v1/orders/", {"data": "a=b"}, (415, "unsupported_media_type")),
        ("POST", "/api/v1/orders/", {"CONTENT_LENGTH": str(10**10)}, (413, "too_large")),
    ],
)
def test_every_error_has_one_shape(world, method, path, options, expected):
    assert error_of(world.api(world.orderer).generic(method, path, **options)) == expected


def test_so_has_a_missing_token(world):
    response = APIClient().get("/api/v1/orders/")
    assert error_of(response) == (401, "not_authenticated")
    assert response["WWW-Authenticate"] == "Bearer"


def test_so_has_a_fault_of_ours_which_tells_nothing_of_itself(world, monkeypatch):
    monkeypatch.setattr(queries, "orders_for", lambda user: {}["an inner detail"])
    api = world.api(world.orderer)
    api.raise_request_exception = False
    response = api.get("/api/v1/orders/")
    assert error_of(response) == (500, "server_error")
    assert "inner" not in response.text


def test_only_a_read_is_led_on_to_the_address_with_a_slash(world):
    api = world.api(world.orderer)
    assert api.get("/api/v1/orders?q=a")["Location"] == "/api/v1/orders/?q=a"
    assert "slash" in api.post("/api/v1/orders").json()["error"]["message"]


def test_all_faults_of_a_body_are_named_at_once(world):
    body = {"name": 7, "days": "30", "is_read_only": 0, "scope": "all"}
    fields = world.api(world.viewer).post("/api/v1/tokens/", body).json()["error"]["fields"]
    assert fields == {
        "name": "Give a text, in quotes.",
        "days": "Give a number, without quotes.",
        "is_read_only": "Give true or false.",
        "scope": "There is no such field.",
    }


def test_a_key_is_not_replayed_for_another_file_of_the_same_name(world):
    api, url = world.api(world.orderer), f"/api/v1/orders/{world.submit()}/comment/"

    def send(content):
        body = {"files": SimpleUploadedFile("plan.txt", content)}
        return api.post(url, body, format="multipart", headers={"Idempotency-Key": "one"})

    assert [file["size"] for file in send(b"first").json()["attachments"]] == [5]
    assert send(b"first")["Idempotent-Replayed"] == "true"
    assert error_of(send(b"other")) == (422, "key_reused")
