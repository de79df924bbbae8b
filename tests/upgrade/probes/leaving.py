"""What the release is asked to leave in its home, beyond the demo."""

import re
from datetime import UTC, date, datetime

from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.apps import apps

from . import released
from .visiting import download, person, rows, signed_in

_NEVER = datetime(2200, 1, 1, tzinfo=UTC)
_SAMPLES = {
    int: 1,
    str: "sample",
    bool: True,
    date: date(2026, 1, 1),
    datetime: datetime(2026, 1, 2, tzinfo=UTC),
    list[int]: [1],
    list[date]: [date(2026, 1, 1)],
}


def secrets(_before):
    """An authenticator app, an API token, and a webhook with a message that waits."""
    user, key, admin = person("customer2"), generate_totp_secret(), person("admin")
    TOTP.activate(user, key)
    webhook = rows("integrations.Webhook").get()
    with released("activity.events:without_celery")():
        released("integrations.webhooks.operations:send_test")(actor=admin, webhook=webhook)
    return {
        "username": user.username,
        "key": key,
        "recovery_code": RecoveryCodes.activate(user).get_unused_codes()[0],
        "token": released("accounts.operations.tokens:issue_token")(
            actor=released("accounts.access:SYSTEM"), user=admin, name="Accounts"
        ),
        "webhook": released("integrations.webhooks.operations:secret_of")(webhook),
    }


def waiting_jobs(_before):
    """The demo's own, and a mail."""
    with released("activity.events:without_celery")():
        released("activity.mail:queue_mail")(to=["a@b.example"], subject="Left behind", body="")
    return {job.pk: job.due_at.isoformat() for job in rows("activity.Job")}


def sample_jobs(_before):
    """One for each subscriber, whether or not the demo has one waiting. They never fall due."""
    payloads = {}
    for subscriber in released("activity.events:SUBSCRIBERS"):
        fields = subscriber.event_type.model_fields
        event = subscriber.event_type(**{n: _SAMPLES[f.annotation] for n, f in fields.items()})
        payloads[subscriber.name] = payload = event.model_dump(mode="json")
        rows("activity.Job").create(
            subscriber=subscriber.name, event=payload, key=f"was:{subscriber.name}", due_at=_NEVER
        )
    return payloads


def rendered_pdfs(_before):
    """One of each kind and provider. The others stay as HTML, as most do in a real home."""
    kinds = {
        (each.agreement.provider_id, re.sub(r".*\d-|[-\d]", "", each.filename)): each
        for each in rows("activity.Printout").select_related("agreement")
    }
    browser, urls = signed_in(person("admin")), [e.get_absolute_url() for e in kinds.values()]
    for url in urls:
        download(browser, url)
    return urls


def addresses(_before):
    """Each record's page, with what sort of record it is and who sees it, the admin first."""
    people, pages = sorted(rows("accounts.User"), key=lambda user: user.role != "admin"), {}
    for model in apps.get_models():
        if not hasattr(model, "get_absolute_url") or model._meta.label == "activity.Printout":
            continue
        visible = getattr(model, "visible_to", lambda _user, every=model._base_manager: every)
        seen = {user: set(visible(user).values_list("pk", flat=True)) for user in people}
        for record in model._base_manager.all():
            traits = (str(vars(record).get(name)) for name in ("product_key", "kind", "status"))
            readers = [user for user in people if record.pk in seen[user]]
            customers = [
                user for user in readers if user.customer_id and user.has_perm("can.order")
            ]
            pages.setdefault(
                record.get_absolute_url(),
                {
                    "sort": " ".join([model._meta.label, *traits]),
                    "reader": readers[0].username,
                    "customer": customers[0].username
                    if customers and "reference" in vars(record)
                    else "",
                },
            )
    return pages
