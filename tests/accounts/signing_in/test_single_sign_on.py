import runpy

import pytest
from django.test import Client

from tests.support.reading import page_text
from tests.support.receivers import confine, running
from tests.support.signing_in import IdentityProvider, code_for, is_signed_in, set_up_app, sign_in
from trunkline.accounts.models import User

START = "/accounts/oidc/sso/"


@pytest.fixture
def configure(settings, monkeypatch):
    def from_environment(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"TRUNKLINE_OIDC_{name}", value)
        made = runpy.run_module("trunkline.portal.settings.signing_in")
        for name in ("SOCIALACCOUNT_PROVIDERS", "SINGLE_SIGN_ON_NAME"):
            setattr(settings, name, made[name])

    return from_environment


@pytest.fixture
def provider(configure, monkeypatch):
    with running(IdentityProvider()) as provider:
        confine(monkeypatch, [provider.server_address])
        monkeypatch.setenv("no_proxy", "*")
        configure(ISSUER=provider.url, CLIENT_ID="portal", CLIENT_SECRET="shared", NAME="Acme ID")
        provider.person = {"sub": "17", "email": "Staff@people.example", "email_verified": True}
        yield provider


pytestmark = pytest.mark.filterwarnings("ignore:.*found in sys.modules")


def through(provider, query="", browser=None):
    browser = browser or Client()
    return browser, browser.get(provider.approve(browser.get(START + query).url), follow=True)


def test_an_invited_user_signs_in_and_keeps_their_password(world, provider):
    login_page = Client().get("/accounts/login/?next=/queue/").text
    assert f'href="{START}?next=/queue/">Sign in with Acme ID' in login_page
    for _time in range(2):
        _browser, page = through(provider, "?next=/queue/")
        assert (page.wsgi_request.path, page.wsgi_request.user) == ("/queue/", world.staff)
    assert is_signed_in(sign_in("staff")[0])


@pytest.mark.parametrize(
    ("person", "claims", "words"),
    [
        ({"email": "stranger@people.example"}, {}, "Ask for an invitation"),
        ({"email_verified": False}, {}, "not confirmed"),
        ({"email": None}, {}, "not confirmed"),
        ({}, {"sub": "18"}, "could not be verified"),
        ({}, {"aud": "another-portal"}, "did not succeed"),
        ({}, {"iss": "another-provider"}, "did not succeed"),
        ({}, {"exp": 1}, "did not succeed"),
    ],
)
def test_anything_less_is_refused_and_makes_no_account(provider, person, claims, words):
    users, provider.token_claims = User.objects.count(), claims
    provider.person |= person
    browser, page = through(provider)
    assert words in page_text(page)
    assert not is_signed_in(browser)
    assert User.objects.count() == users


def test_a_provider_that_never_says_verified_can_be_trusted(provider, configure):
    del provider.person["email_verified"]
    configure(TRUST_ADDRESSES="true")
    assert is_signed_in(through(provider)[0])


def test_an_answer_meant_for_another_browser_is_refused(provider):
    callback, other = provider.approve(Client().get(START).url), Client()
    assert "did not succeed" in page_text(other.get(callback, follow=True))
    assert not is_signed_in(other)


def test_an_address_that_passes_to_someone_else_does_not_take_the_account_along(world, provider):
    through(provider)
    provider.person["sub"] = "99"
    assert "another identity" in page_text(through(provider)[1])
    world.api(world.admin).post(f"/api/v1/users/{world.staff.pk}/reset-sign-in/")
    assert is_signed_in(through(provider)[0])


def test_it_does_not_get_round_deactivation_or_the_app(world, provider):
    key, _codes = set_up_app(sign_in("staff")[0])
    browser, _page = through(provider)
    assert not is_signed_in(browser)
    browser.post("/accounts/code/", {"code": code_for(key, in_seconds=30)})
    assert is_signed_in(browser)
    world.api(world.admin).patch(f"/api/v1/users/{world.staff.pk}/", {"is_active": False})
    assert "Ask for an invitation" in page_text(through(provider)[1])


def test_a_provider_that_is_down_leaves_the_password(provider):
    browser = Client()
    callback = provider.approve(browser.get(START).url)
    provider.is_down = True
    for address in (callback, START):
        assert "cannot be reached" in page_text(browser.get(address, follow=True))
    assert is_signed_in(sign_in("staff")[0])
