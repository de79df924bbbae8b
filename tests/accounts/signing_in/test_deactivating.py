from django.test import Client

from tests.support.signing_in import is_signed_in, sign_in
from trunkline.accounts.operations.users import invite
from trunkline.integrations.calendar.operations import issue_link


def test_every_way_in_ends_at_once_and_none_returns_with_the_user(world):
    user, admin = world.account_admin, world.api(world.admin)
    browser, api, feed = sign_in(user.username)[0], world.api(user), issue_link(actor=user)
    _invitation, link = invite(actor=user, email="friend@people.example", role="account_admin")
    colleague = sign_in("viewer")[0]

    def what_works():
        others = (api.get("/api/v1/orders/"), Client().get(feed), Client().get(link))
        return [is_signed_in(browser), *(answer.status_code == 200 for answer in others)]

    assert what_works() == [True] * 4
    admin.patch(f"/api/v1/users/{user.pk}/", {"is_active": False})
    assert what_works() == [False] * 4
    assert not is_signed_in(sign_in(user.username)[0])
    admin.patch(f"/api/v1/users/{user.pk}/", {"is_active": True})
    assert what_works() == [False] * 4
    assert is_signed_in(sign_in(user.username)[0])
    assert is_signed_in(colleague)
