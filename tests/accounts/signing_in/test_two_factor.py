from io import StringIO

import pytest
from django.core.management import call_command

from tests.support.reading import page_text
from tests.support.signing_in import PASSWORD, code_for, is_signed_in, set_up_app, sign_in

SET_UP = "/accounts/two-factor/on/"


def require(world, who):
    assert world.api(world.admin).patch("/api/v1/sign-in-policy/", {"two_factor_for": who}).json()


def with_code(name, code):
    browser, page = sign_in(name)
    assert "Enter your code" in page_text(page)
    browser.post("/accounts/code/", {"code": code})
    return browser


def test_with_an_app_the_password_is_not_enough_and_a_code_works_once():
    key, recovery_codes = set_up_app(sign_in("viewer")[0])
    assert not is_signed_in(with_code("viewer", code_for(key, in_seconds=-300)))
    for code in (code_for(key, in_seconds=30), recovery_codes[0]):
        assert is_signed_in(with_code("viewer", code))
        assert not is_signed_in(with_code("viewer", code))


def test_wrong_codes_are_throttled_too():
    key, _codes = set_up_app(sign_in("viewer")[0])
    for _attempt in range(5):
        with_code("viewer", code_for(key, in_seconds=-300))
    assert not is_signed_in(with_code("viewer", code_for(key, in_seconds=30)))


@pytest.mark.parametrize(
    ("who", "bound"), [("nobody", []), ("staff", ["staff"]), ("everyone", ["staff", "viewer"])]
)
def test_an_admin_requires_it_also_of_those_who_are_signed_in(world, who, bound):
    browsers = {name: sign_in(name)[0] for name in ("staff", "viewer")}
    world.browser(world.admin).post("/accounts/policy/", {"two_factor_for": who})
    assert [name for name, each in browsers.items() if not is_signed_in(each)] == bound


def test_until_it_is_set_up_nothing_else_is_open_and_then_it_cannot_be_removed(world):
    require(world, "staff")
    browser, page = sign_in("staff")
    assert "An admin requires it" in page_text(page)
    assert browser.post("/profile/", {"name": "A way round"}).url == SET_UP
    assert browser.get("/orders/", headers={"HX-Request": "true"})["HX-Redirect"] == SET_UP
    assert browser.get("/api/v1/orders/").json()["error"]["code"] == "permission_denied"
    assert not world.staff.tokens.exists()
    set_up_app(browser)
    assert is_signed_in(browser)
    assert "You cannot deactivate" in page_text(browser.post("/accounts/two-factor/off/"))
    require(world, "nobody")
    browser.post("/accounts/two-factor/off/")
    assert is_signed_in(sign_in("staff")[0])


def test_an_old_session_must_give_the_password_and_the_others_end(world):
    old, elsewhere = world.browser(world.viewer), world.browser(world.viewer)
    confirm = old.get(SET_UP).url
    assert old.post(confirm, {"password": PASSWORD}).url == SET_UP
    set_up_app(old)
    assert (is_signed_in(old), is_signed_in(elsewhere)) == (True, False)


@pytest.mark.parametrize("by", ["page", "command"])
def test_after_a_lost_phone_the_sign_in_is_reset(world, by):
    browser = sign_in("viewer")[0]
    set_up_app(browser)
    if by == "page":
        world.browser(world.account_admin).post(f"/users/{world.viewer.pk}/reset-sign-in/")
    else:
        call_command("reset_sign_in", "viewer", stdout=StringIO())
    assert not is_signed_in(browser)
    assert is_signed_in(sign_in("viewer")[0])
    assert world.mails("was removed from your account")[0].recipients == [world.viewer.email]


def test_nobody_resets_their_own(world):
    answer = world.api(world.admin).post(f"/api/v1/users/{world.admin.pk}/reset-sign-in/")
    assert answer.status_code == 400
