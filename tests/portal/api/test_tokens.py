from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from rest_framework.test import APIClient

from tests.support.reading import page_text
from tests.support.world import LEASED_LINE, circuit
from trunkline.infrastructure.models import RememberedAnswer


def client_with(secret):
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


def made_on_the_page(world, **answers):
    page = world.browser(world.orderer).post("/profile/", {"name": "Script", **answers})
    return client_with(page.context["secret"])


def test_a_read_only_token_looks_and_prices_but_changes_nothing(world):
    api, order = made_on_the_page(world, is_read_only="on"), world.submit()
    request = {"product": LEASED_LINE, "answers": circuit()}
    assert api.get(f"/api/v1/orders/{order}/").status_code == 200
    assert api.post("/api/v1/orders/price/", request).json()["monthly"] == "3390.73"
    for path, body in {
        "orders/": request | {"intent": "order"},
        f"orders/{order}/cancel/": {},
        "tokens/": {"name": "A way out"},
    }.items():
        refused = api.post(f"/api/v1/{path}", body)
        assert (refused.status_code, refused.json()["error"]["message"]) == (
            403,
            "This token can only read.",
        )


def test_a_token_stops_working_when_its_days_are_up(world):
    api = made_on_the_page(world, days=30)
    # 30 x 24 hours after 2 March at 10:00, with summer time in between.
    world.set_clock("2026-04-01 10:59")
    assert api.get("/api/v1/profile/").json()["username"] == "orderer"
    world.set_clock("2026-04-01 11:00")
    refused = api.get("/api/v1/profile/")
    assert (refused.status_code, refused.json()["error"]["message"]) == (
        401,
        "This token has expired.",
    )
    assert "Expired" in page_text(world.browser(world.orderer).get("/profile/"))


@pytest.mark.parametrize(
    ("days", "expires_at"),
    [(None, "2026-03-12T09:00:00Z"), (99, "2026-03-12T09:00:00Z"), (1, "2026-03-03T09:00:00Z")],
)
def test_a_token_cannot_make_one_that_outlives_it(world, days, expires_at):
    made = made_on_the_page(world, days=10).post("/api/v1/tokens/", {"name": "Next", "days": days})
    assert made.json()["expires_at"] == expires_at


def test_a_program_replaces_its_own_token_and_no_secret_is_kept(world):
    old = made_on_the_page(world)
    made = old.post("/api/v1/tokens/", {"name": "Next"}, headers={"Idempotency-Key": "k"}).json()
    new = client_with(made["secret"])
    (first,) = new.get("/api/v1/tokens/?name=Script").json()["results"]
    assert "secret" not in first
    assert new.delete(first["url"]).status_code == 204
    assert old.get("/api/v1/tokens/").status_code == 401
    assert not RememberedAnswer.objects.exists()


def test_the_command_makes_such_tokens_too(world):
    call_command("token", "viewer", "--read-only", "--days=1", stdout=(output := StringIO()))
    (token,) = client_with(output.getvalue().strip()).get("/api/v1/tokens/").json()["results"]
    assert (token["is_read_only"], token["expires_at"]) == (True, "2026-03-03T09:00:00Z")
    with pytest.raises(CommandError, match="--days"):
        call_command("token", "viewer", "--days=0")
