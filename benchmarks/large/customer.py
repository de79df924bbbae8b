"""One customer of 10,000 leased and 9,900 fibre lines, moved in and billed month by month."""

import csv
import io
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime

from django.core.files.base import ContentFile
from django.db import connection

from benchmarks.carrier.sample import TOWNS, person
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, Customer, Provider
from trunkline.accounts.operations.records import open_agreement
from trunkline.activity.jobs import run_job
from trunkline.activity.models import Job
from trunkline.billing.models import Account, BillingRun, RunStep
from trunkline.billing.runs.operations import take_step
from trunkline.core import clock
from trunkline.core.periods import DAY, add_months
from trunkline.imports.importers import IMPORTS
from trunkline.imports.operations import start_import
from trunkline.imports.running import advance
from trunkline.infrastructure.changes.dating import date_changes
from trunkline.portal.demo.cast import ZONE
from trunkline.portal.demo.stage import at

LEASED, FIBRE, LINES_ON_A_TRUNK = 10_000, 9_900, 900
# Its alarms wait here, until a step lets them fall due.
PARKED_UNTIL = datetime(2100, 1, 1, tzinfo=UTC)


def add_large_customer(months: int) -> None:
    """It then has that many months of invoices, and one month to be billed."""
    provider, small = Provider.objects.get(), Customer.objects.get()
    first_day = add_months(clock.today(ZONE).replace(day=1), -months - 1)
    customer = Customer.objects.get(pk=small.pk)
    customer.pk, customer.name, customer.email = None, "Large", "office@large.example"
    customer.save(force_insert=True)
    person("large", "orderer", customer)
    with clock.stopped_at(at(first_day, 9)):
        for key, rows in (("leased_lines", circuits()), ("fibre", _lines())):
            parties = {"provider": provider, "customer": customer, "starts_on": date(2020, 1, 1)}
            agreement = open_agreement(
                actor=SYSTEM, record=Agreement(offer_key=key, reference=f"L-{key}", **parties)
            )
            move_in(agreement, rows, first_day)
        for job in Job.objects.filter(subscriber="sla.follow_moved_in_services"):
            run_job(job.pk)
    for month in range(1, months + 1):
        with clock.stopped_at(at(add_months(first_day, month), 10)):
            bill(customer)
    Job.objects.filter(due_at__lte=clock.now()).exclude(subscriber="sla.close_year").delete()
    Job.objects.filter(subscriber="sla.close_year").update(due_at=PARKED_UNTIL)
    date_changes()
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")


def bill(customer: Customer) -> None:
    for account in Account.objects.filter(payer=customer).select_related("agreement__provider"):
        run = BillingRun.objects.create(provider=account.agreement.provider)
        take_step(RunStep.objects.create(run=run, account=account).pk)
        if run.set_aside:
            raise SystemExit(run.set_aside[0].reason)


def sheet_of(
    agreement: Agreement, rows: Iterable[dict[str, object]], first_day: date
) -> "ContentFile[bytes]":
    common = {
        "contract": agreement.reference,
        "started_on": add_months(first_day, -1),
        "billed_up_to": first_day - DAY,
    }
    whole, text = [common | row for row in rows], io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in whole for name in row)))
    writer.writeheader()
    writer.writerows(whole)
    return ContentFile(text.getvalue().encode(), "services.csv")


def move_in(agreement: Agreement, rows: Iterable[dict[str, object]], first_day: date) -> None:
    job = start_import(
        actor=SYSTEM,
        importer=IMPORTS["services"],
        file=sheet_of(agreement, rows, first_day),
        provider=agreement.provider,
        skips_preview=True,
        is_queued=False,
    )
    advance(job)
    job.refresh_from_db()
    if job.status != job.Status.DONE:
        raise SystemExit(f"Moving in failed: {job.problems[:3]}")


def circuits(count: int = LEASED, prefix: str = "TD") -> Iterator[dict[str, object]]:
    for n in range(count):
        a, b = TOWNS[n % 10], TOWNS[(n + 1 + n // 10 % 9) % 10]
        yield {
            "reference": f"{prefix}-{n}",
            "speed": "2m",
            "exchange_a": a,
            "exchange_b": b,
            "city_a": a,
            "city_b": b,
        }


def _lines() -> Iterator[dict[str, object]]:
    for n in range(FIBRE // LINES_ON_A_TRUNK):
        yield {"reference": f"T-{n}", "product": "Tronc 10G", "pop": "BOD"}
    for n in range(FIBRE):
        trunk, svlan = divmod(n, LINES_ON_A_TRUNK)
        yield {
            "reference": f"L-{n}",
            "speed": 10,
            "term": 12,
            "site": "AGEN",
            "trunk": f"T-{trunk}",
            "svlan": 100 + svlan,
        }
