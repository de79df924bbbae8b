import pytest
from django.db import IntegrityError, transaction

from tests.support.reading import page_text
from tests.support.signing_in import PASSWORD, set_up_app, sign_in
from trunkline.accounts.audit.recording import forget_old_entries
from trunkline.accounts.models import AuditEntry


@pytest.fixture
def logged():
    """What has been logged since the last look."""

    def new_entries():
        entries = AuditEntry.objects.exclude(pk__in=seen).order_by("pk")
        seen.update(entry.pk for entry in entries)
        return [(each.user and each.user.username, each.about, str(each)) for each in entries]

    seen = set()
    new_entries()
    return new_entries


def test_sign_ins_and_their_failures_are_logged_without_what_was_typed(logged):
    sign_in("staff", "wrong")
    sign_in(PASSWORD, "staff")
    browser, _page = sign_in("staff", REMOTE_ADDR="127.0.1.7")
    browser.post("/accounts/logout/")
    assert logged() == [
        (None, "Staff", "Wrong password."),
        (None, "", "Unknown user."),
        ("staff", "Staff", "Signed in."),
        ("staff", "Staff", "Signed out."),
    ]
    assert AuditEntry.objects.first().network_address == "127.0.1.7"


def test_keys_and_passwords_are_logged(logged):
    browser, new = sign_in("staff")[0], "another long phrase"
    set_up_app(browser)
    browser.post("/profile/", {"name": "Script"})
    browser.post(
        "/accounts/password/", {"oldpassword": PASSWORD, "password1": new, "password2": new}
    )
    assert [sentence for _who, _about, sentence in logged()[1:]] == [
        "Set up an authenticator app.",
        "API token Script made.",
        "Changed their password.",
    ]


def test_master_data_prices_and_work_are_logged_with_their_authors(world, logged):
    api, draft = world.api(world.admin), world.draft_prices()
    logged()
    api.patch(f"/api/v1/users/{world.viewer.pk}/", {"role": "orderer"})
    api.patch(f"/api/v1/users/{world.staff.pk}/", {"providers": [world.other_provider.pk]})
    table = f"/api/v1/price-lists/{draft.pk}/tables/activation_up_to_3m/"
    api.patch(table, {"figures": {"2m": {"1y": "900"}}})
    role, *providers, price = logged()
    assert role == ("admin", "Viewer", "User changed. Role: Viewer → Orderer")
    assert providers[-1][2].endswith("→ Elsewhere")
    assert price[:2] == ("admin", "activation_up_to_3m.2m.1y")
    assert "900" in price[2]
    order = world.submit()
    assert [entry[:2] for entry in logged()] == [("orderer", order.reference)]


def test_the_page_searches_filters_and_exports(world):
    sign_in("viewer", "wrong")
    world.set_clock("2026-03-05 10:00")
    sign_in("staff", "wrong")
    admin = world.browser(world.admin)
    assert page_text(admin.get("/audit/?kind=refused")).count("Wrong password.") == 2
    assert page_text(admin.get("/audit/?q=viewer&last_day=2026-03-02")).count("Wrong") == 1
    rows = b"".join(admin.get("/audit/?kind=refused&first_day=2026-03-05&export=csv")).splitlines()
    assert [b"Staff" in row and b"Wrong password." in row for row in rows] == [False, True]


def test_an_entry_cannot_be_changed_and_goes_after_two_years(world):
    with pytest.raises(IntegrityError), transaction.atomic():
        AuditEntry.objects.update(about="Someone else")
    sign_in("viewer")
    world.set_clock("2026-03-04 10:00")
    sign_in("staff")
    world.set_clock("2028-03-02 10:00")
    forget_old_entries()
    assert AuditEntry.objects.get(kind="sign_in").user == world.staff
