"""A month's billing of every service, and a bare `bulk_create` of the lines that it wrote."""

import resource
from collections.abc import Iterator
from itertools import islice
from multiprocessing import get_context
from time import perf_counter

from django.db import connection, transaction
from django.db.models import Max

from benchmarks.carrier.figures import Figure
from benchmarks.carrier.timing import timed
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Provider
from trunkline.billing.models import Fee, Line
from trunkline.billing.runs.models import RunStep
from trunkline.billing.runs.operations import run_billing, start_billing, take_step

BATCH = 1000
MOST_MEGABYTES = 500


def measure_billing() -> Iterator[Figure]:
    new_lines = Line.objects.filter(pk__gt=Line.objects.aggregate(last=Max("pk"))["last"])
    run = timed(lambda: run_billing(actor=SYSTEM, provider=Provider.objects.get()))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    lines, fees = new_lines.count(), Fee.objects.filter(monthly__gt=0, ends_on=None).count()
    if lines != fees:
        raise SystemExit(f"{fees} fees were billed in {lines} lines.")
    bare = _bare_insert(new_lines.order_by("pk").iterator(BATCH))
    yield Figure("A month's billing", run.seconds, "s", bare, 2, f"{lines:,} lines; {run.profile}")
    yield Figure("Its peak memory, beside the limit", megabytes, "MB", MOST_MEGABYTES, 1)


def measure_two_workers() -> Iterator[Figure]:
    """The same month in a copy of the database. Each process takes the next account in turn."""
    began = perf_counter()
    run = start_billing(actor=SYSTEM, provider=Provider.objects.get())
    steps = list(run.steps.values_list("pk", flat=True))
    connection.close()
    with get_context("fork").Pool(2) as workers:
        workers.map(take_step, steps, chunksize=1)
    seconds = perf_counter() - began
    if run.steps.exclude(status=RunStep.Status.DONE).exists():
        raise SystemExit("Two workers left an account unbilled.")
    yield Figure("A month's billing, by two workers", seconds, "s", 0)


@transaction.atomic
def _bare_insert(lines: Iterator[Line]) -> float:
    """Into an empty table of the same shape, without its triggers and foreign keys."""
    seconds, table = 0.0, Line._meta.db_table
    batch = list(islice(lines, BATCH))
    with connection.cursor() as cursor:
        cursor.execute(
            f"CREATE SCHEMA bare; CREATE TABLE bare.{table} (LIKE {table} INCLUDING ALL);"
            " SET LOCAL search_path = bare, public"
        )
    while batch:
        began = perf_counter()
        Line.objects.bulk_create(batch)
        seconds += perf_counter() - began
        batch = list(islice(lines, BATCH))
    transaction.set_rollback(True)
    return seconds
