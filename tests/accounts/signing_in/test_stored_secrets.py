"""Authenticator apps and webhooks, as their encryption key is kept, changed and lost."""

from io import StringIO

import pytest
from allauth.mfa.models import Authenticator
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.exceptions import FieldError
from django.core.management import call_command
from django.db import connection, models
from django.test.utils import isolate_apps

from tests.support.reading import page_text
from tests.support.signing_in import code_for, is_signed_in, set_up_app, sign_in
from trunkline.accounts.models import AuditEntry
from trunkline.accounts.queries import revisions
from trunkline.core.errors import Refusal
from trunkline.infrastructure.encryption import keys
from trunkline.infrastructure.encryption.columns import secret_columns
from trunkline.infrastructure.encryption.fields import EncryptedTextField
from trunkline.infrastructure.encryption.rotation import require_keys
from trunkline.integrations.models import SigningSecret, Webhook
from trunkline.integrations.webhooks.operations import save_webhook, secret_of

pytestmark = pytest.mark.both_databases

MISSING = "its encryption key is missing"


@pytest.fixture(autouse=True)
def _a_key_in_the_environment(settings, tmp_path):
    settings.ENCRYPTION_KEY, settings.ENCRYPTION_KEY_FILE = "first", tmp_path / "encryption-key"


@pytest.fixture
def app():
    return set_up_app(sign_in("viewer")[0])


@pytest.fixture
def webhook(world):
    record = Webhook(
        customer=world.customer, name="ERP", address="https://erp.test/", topics=["order"]
    )
    return save_webhook(actor=world.admin, record=record)


def enter(code):
    browser = sign_in("viewer")[0]
    return browser, browser.post("/accounts/code/", {"code": code})


def rotate(*options):
    call_command("rotate_key", *options, stdout=(out := StringIO()))
    return out.getvalue()


def test_no_table_holds_a_secret_readably(app, webhook):
    recovery = Authenticator.objects.get(type="recovery_codes").wrap()
    seed = keys.decrypt(recovery.instance.data["seed"])
    with connection.cursor() as cursor:
        everything = ""
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {table}")
            everything += str(cursor.fetchall())
    everything += str([session.get_decoded() for session in Session.objects.all()])
    assert "erp.test" in everything
    assert not [each for each in (app[0], seed, secret_of(webhook)) if each in everything]


def test_the_key_is_changed_and_everything_still_works(settings, app, webhook):
    (key, recovery_codes), secret = app, secret_of(webhook)
    settings.ENCRYPTION_KEY = "second"
    for attempt in (require_keys, rotate):
        with pytest.raises(Refusal, match=r"3 stored secrets.*TRUNKLINE_OLD_ENCRYPTION_KEY"):
            attempt()
    settings.OLD_ENCRYPTION_KEYS = ["first"]
    assert rotate() == "3 secrets are encrypted with the present key.\n"
    settings.OLD_ENCRYPTION_KEYS = []
    assert secret_of(webhook) == secret
    for code in (code_for(key, in_seconds=30), recovery_codes[0]):
        assert is_signed_in(enter(code)[0])


def test_a_home_makes_its_own_new_key(settings, webhook):
    secret, file = secret_of(webhook), settings.ENCRYPTION_KEY_FILE
    settings.ENCRYPTION_KEY, settings.OLD_ENCRYPTION_KEYS = "", ["first"]
    rotate()
    settings.OLD_ENCRYPTION_KEYS, earlier = [], file.read_text().split()
    rotate()
    newest, *kept = file.read_text().split()
    assert (kept, newest in earlier, file.stat().st_mode & 0o077) == (earlier, False, 0)
    file.write_text(newest)
    assert secret_of(webhook) == secret


def test_without_the_key_nobody_gets_past_the_code_until_they_are_reset(settings, app):
    settings.ENCRYPTION_KEY = "wrong"
    browser, page = enter(code_for(app[0], in_seconds=30))
    assert (page.status_code, is_signed_in(browser)) == (503, False)
    assert MISSING in page.text
    call_command("reset_sign_in", "viewer", stdout=StringIO())
    assert is_signed_in(sign_in("viewer")[0])


def test_without_the_key_a_webhook_says_so_and_takes_a_new_secret(world, settings, webhook):
    settings.ENCRYPTION_KEY = "wrong"
    api, address = world.api(world.account_admin), f"/api/v1/webhooks/{webhook.pk}/"
    assert MISSING in page_text(world.browser(world.account_admin).get(webhook.get_absolute_url()))
    refused = api.get(f"{address}secret/")
    assert (refused.status_code, MISSING in refused.json()["error"]["message"]) == (503, True)
    assert api.patch(address, {"name": "Renamed"}).status_code == 200
    new = api.post(f"{address}rotate-secret/").json()["secret"]
    assert list(webhook.secrets.values_list("value", flat=True)) == [new]


def test_secrets_that_were_given_up_return_with_their_key(settings, app, webhook):
    secret = secret_of(webhook)
    settings.ENCRYPTION_KEY = "second"
    assert "3 were given up" in rotate("--give-up-unreadable")
    require_keys()
    assert enter(code_for(app[0], in_seconds=30))[1].status_code == 503
    SigningSecret.objects.get().save()
    settings.OLD_ENCRYPTION_KEYS = ["first"]
    assert rotate().startswith("3 secrets")
    assert secret_of(webhook) == secret


def test_a_secret_cannot_be_searched_for():
    with pytest.raises(FieldError):
        SigningSecret.objects.filter(value="whsec_")


def test_a_new_encrypted_field_is_found_by_itself():
    with isolate_apps("trunkline.billing") as further:

        class Gateway(models.Model):  # noqa: DJ008
            access = EncryptedTextField()

            class Meta:
                app_label = "billing"

    found = [*secret_columns(further), *secret_columns(apps)]
    assert {("billing_gateway", "access"), ("mfa_authenticator", "data")} <= {
        (column.table, column.name) for column in found
    }


def test_neither_history_nor_the_audit_log_shows_an_encrypted_field(world, webhook, monkeypatch):
    secret_field = EncryptedTextField("address")
    monkeypatch.setitem(Webhook._meta._forward_fields_map, "address", secret_field)
    webhook.address = "https://other.test/"
    webhook.save_as(world.admin)
    assert revisions(webhook)[0].changes == [("address", "•••", "•••")]
    assert str(AuditEntry.objects.latest("pk").sentence).endswith("Address: ••• → •••")
