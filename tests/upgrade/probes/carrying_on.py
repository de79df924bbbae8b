"""Today's code, going on with the release's home."""

import re
from datetime import timedelta
from io import StringIO
from ipaddress import ip_address

import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.test import override_settings

from tests.support.receivers import Receiver, confine, running
from tests.support.signing_in import code_for, is_signed_in
from trunkline.activity.events import SUBSCRIBERS, without_celery
from trunkline.activity.jobs import external_subscribers, run_due_jobs
from trunkline.core import clock
from trunkline.integrations.webhooks import targets

from . import holdings
from .visiting import download, person, rows, signed_in, visitor


def understood_jobs(before):
    """What becomes of the payload that the release left for each of its subscribers."""
    understood = {}
    for name in before["sample_jobs"]:
        try:
            job = rows("activity.Job").get(key=f"was:{name}")
            event = SUBSCRIBERS[job.subscriber].event_type.model_validate(job.event)
            understood[name] = event.model_dump(mode="json")
        except Exception as error:
            understood[name] = {"error": repr(error)}
    return understood


def pages(before):
    """The status of each record's page. Of each sort, also the customer's view and the forms."""
    browsers = {user.username: signed_in(user) for user in rows("accounts.User")}
    statuses, sorts, forms = {}, set(), set()

    def visit(url, username):
        page = browsers[username].get(url)
        is_turned_away = page.get("Location", "").startswith("/accounts/")
        statuses[f"{url} for {username}"] = 401 if is_turned_away else page.status_code
        return "" if page.streaming else page.text

    for url, record in before["addresses"].items():
        readers = [record["reader"], record["sort"] not in sorts and record["customer"]]
        sorts.add(record["sort"])
        for username in filter(None, readers):
            for action in re.findall(rf'href="{re.escape(url)}([a-z-]+/)"', visit(url, username)):
                if (form := (*record["sort"].split()[:2], action)) not in forms:
                    forms.add(form)
                    visit(url + action, username)
    return statuses


def late_pdf(_before):
    """The start of one that the release issued but never rendered."""
    printout = rows("activity.Printout").filter(sha256="").earliest("recorded_at")
    return download(signed_in(person("admin")), printout.get_absolute_url())[:5].decode()


def signing_in(before):
    secrets = before["secrets"]

    def is_let_in(code):
        browser = visitor()
        browser.post("/accounts/login/", {"login": secrets["username"], "password": "demo"})
        browser.post("/accounts/code/", {"code": code})
        return is_signed_in(browser)

    return {
        "old code": is_let_in(code_for(secrets["key"], in_seconds=-300)),
        "code": is_let_in(code_for(secrets["key"], in_seconds=15)),
        "recovery code": is_let_in(secrets["recovery_code"]),
    }


def stored_secrets(_before):
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT CAST(data AS text) FROM mfa_authenticator"
            " UNION SELECT value FROM integrations_signingsecret"
        )
        return " ".join(value for (value,) in cursor.fetchall())


def messages(_before):
    """Sends the mail and the webhook message that waited, the latter to a server of our own."""
    webhook = rows("integrations.Webhook").get()
    with running(Receiver()) as receiver, pytest.MonkeyPatch.context() as patches:
        confine(patches, [receiver.server_address])
        patches.setattr(targets, "resolve", lambda _host: [ip_address("127.0.0.1")])
        rows("integrations.AllowedNetwork").create(
            customer=webhook.customer, network="127.0.0.1", port=receiver.port, reason="Test"
        )
        rows("integrations.Webhook").update(address=f"http://erp.test:{receiver.port}/")
        with override_settings(SEND_WEBHOOKS=True):
            run_due_jobs()
    return {
        "calls": [
            {"body": call.body.decode(), **{k.lower(): v for k, v in call.headers.items()}}
            for call in receiver.requests
        ],
        "mail": [file.read_text() for file in (settings.HOME / "mail").glob("*.eml")],
    }


def further_year(before):
    """A run in each of twelve months. New mail is not sent, as its PDFs would take minutes."""
    jobs, invoices = rows("activity.Job"), rows("billing.Document").filter(kind="invoice")
    failures, billed = set(), []
    for _month in range(12):
        clock.advance_demo(timedelta(days=31))
        known = list(invoices.values_list("pk", flat=True))
        run_due_jobs(external=False)
        with without_celery():
            call_command("bill", stdout=StringIO())
        run_due_jobs(external=False)
        failures.update(
            f"{job.subscriber}: {job.last_error}" for job in jobs.exclude(last_error="")
        )
        new = invoices.exclude(pk__in=known)
        billed.append(sorted(set(new.values_list("agreement__offer_key", flat=True))))
    due = jobs.filter(due_at__lte=clock.now())
    left = due.exclude(subscriber__in=external_subscribers()) | due.filter(
        pk__in=before["waiting_jobs"]
    )
    return {
        "failed jobs": sorted(failures),
        "jobs left": list(left.values_list("subscriber", flat=True)),
        "offers billed": billed,
    }


def verdict(_before):
    call_command("verify", stdout=(said := StringIO()))
    return said.getvalue()


def documents_a_year_later(before):
    return holdings.documents(before)
