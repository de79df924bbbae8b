import re

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied
from rest_framework.test import APIClient

from tests.support.reading import page_text
from trunkline.accounts.models import ApiToken, Invitation, User
from trunkline.accounts.operations import users

SIGN_UP = {"name": "New Person", "username": "Newcomer", "password": "a long passphrase"}


def mailed_link(world):
    world.work(mail=True)
    return re.search(r"http://\S+", mail.outbox[-1].body)[0]


def test_an_invitation_makes_one_account_that_can_sign_in(world, client):
    invite = {"email": "new@buyer.example", "role": "orderer"}
    world.browser(world.account_admin).post("/invitations/new/", invite)
    link = mailed_link(world)
    assert client.post(link, SIGN_UP).url == "/"
    user = User.objects.get(username="newcomer")
    assert (user.role, user.customer) == ("orderer", world.customer)
    assert client.get(link).status_code == 404
    client.logout()
    for login in ("NEWCOMER", "new@buyer.example"):
        signed_in = client.post(
            "/accounts/login/", {"login": login, "password": SIGN_UP["password"]}
        )
        assert signed_in.url == "/"
        client.logout()


def test_a_taken_username_or_weak_password_leaves_the_invitation_open(world, client):
    _invitation, link = users.invite(actor=world.admin, email="x@y.example", role="admin")
    assert "already exists" in page_text(client.post(link, SIGN_UP | {"username": "Staff"}))
    assert "too short" in page_text(client.post(link, SIGN_UP | {"password": "abc"}))
    assert Invitation.objects.exists()
    world.at("2026-03-09 10:01")
    assert client.get(link).status_code == 404


def test_an_account_admin_cannot_reach_beyond_their_company(world):
    with pytest.raises(PermissionDenied):
        users.invite(actor=world.account_admin, email="x@y.example", role="admin")
    api = world.api(world.account_admin)
    for change in ({"role": "admin"}, {"customer": world.rival_company.pk}):
        assert api.patch(f"/api/v1/users/{world.viewer.pk}/", change).status_code == 400
    assert (
        api.patch(f"/api/v1/users/{world.viewer.pk}/", {"role": "orderer"}).json()["role"]
        == "orderer"
    )


def test_nobody_can_lock_themselves_out(world):
    refused = world.api(world.admin).patch(f"/api/v1/users/{world.admin.pk}/", {"is_active": False})
    assert "lock yourself out" in refused.json()["error"]["message"]


def test_staff_without_a_provider_see_nothing(world):
    world.submit()
    adrift = world.person("adrift", "staff")
    assert world.api(adrift).get("/api/v1/orders/").json()["count"] == 0


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(world):
    browser = world.browser(world.viewer)
    secret = browser.post("/profile/", {"name": "Script"}).context["secret"]
    api = APIClient(headers={"Authorization": f"Bearer {secret}"})
    assert api.get("/api/v1/orders/").status_code == 200
    assert secret not in str(ApiToken.objects.values().get()) + page_text(browser.get("/profile/"))
    browser.post(f"/profile/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert api.get("/api/v1/orders/").status_code == 401


def test_a_forgotten_password_can_be_reset_by_mail(world, client):
    client.post("/accounts/reset/", {"email": world.staff.email})
    form_url = client.get(mailed_link(world)).url
    client.post(form_url, {"password1": "another passphrase", "password2": "another passphrase"})
    assert User.objects.get(pk=world.staff.pk).check_password("another passphrase")


def test_the_first_admin_needs_the_printed_key_and_can_be_made_once(db, client):
    assert client.get("/", follow=True).redirect_chain[-1][0] == "/setup/"
    details = SIGN_UP | {"email": "first@seller.example"}
    assert "not the key" in page_text(client.post("/setup/", details | {"key": "guess"}))
    welcome = client.post("/setup/", details | {"key": users.setup_key()}, follow=True)
    assert "Add your company" in page_text(welcome)
    assert User.objects.get().acts_for_customers
    assert client.post("/setup/", details | {"key": users.setup_key()}).status_code == 404


@pytest.mark.parametrize(
    ("role", "kept"), [("account_admin", ["colleague@buyer.example"]), ("viewer", [])]
)
def test_a_demoted_admins_invitations_go_unless_they_could_still_send_them(world, role, kept):
    second = world.person("second", "admin")
    users.invite(actor=second, email="admin@new.example", role="admin")
    for name, customer in (("colleague@buyer", world.customer), ("x@rival", world.rival_company)):
        users.invite(actor=second, email=f"{name}.example", role="viewer", customer=customer)
    change = {"role": role, "customer": world.customer.pk}
    assert world.api(world.admin).patch(f"/api/v1/users/{second.pk}/", change).status_code == 200
    assert [each.email for each in Invitation.objects.all()] == kept


@pytest.mark.parametrize("change", [{"role": "staff"}, {"is_active": False}])
def test_an_invitation_is_void_however_its_sender_lost_the_right(world, client, change):
    _invitation, link = users.invite(actor=world.admin, email="x@y.example", role="admin")
    User.objects.filter(pk=world.admin.pk).update(**change)
    assert client.post(link, SIGN_UP).status_code == 404
