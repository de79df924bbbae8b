"""The stored records of an agreement, as something to select from."""

from collections.abc import Iterable
from datetime import timedelta

from django.db.models import QuerySet

from trunkline.accounts.models import Agreement
from trunkline.activity.models import Job
from trunkline.core import clock
from trunkline.core.intervals import Interval
from trunkline.core.periods import Span
from trunkline.infrastructure.files import local_path
from trunkline.usage.engine import literal
from trunkline.usage.models import Side, UsageImport


def imports_in_force(agreement: Agreement, side: str) -> QuerySet[UsageImport]:
    return UsageImport.objects.filter(
        agreement=agreement, side=side, status=UsageImport.Status.DONE
    )


def records_in(imports: Iterable[UsageImport]) -> str | None:
    """None if there are none."""
    paths = [literal(local_path(each.parquet.name)) for each in imports if each.records]
    return f"read_parquet([{', '.join(paths)}], hive_partitioning = false)" if paths else None


def records_during(agreement: Agreement, side: str, window: Interval) -> str | None:
    """Those that start within the window."""
    region = agreement.offer.region
    days = Span(region.date_of(window.start), region.date_of(window.end - timedelta(seconds=1)))
    months = {month.first.isoformat() for month in days.months()}
    files = records_in(
        each for each in imports_in_force(agreement, side) if months & set(each.months)
    )
    first, end = int(window.start.timestamp()), int(window.end.timestamp())
    return files and f"(SELECT * FROM {files} WHERE start >= {first} AND start < {end})"


def awaiting_rating() -> set[int]:
    """The agreements for which a job is due that may change what their usage comes to."""
    due = Job.objects.filter(due_at__lte=clock.now(), event__has_key="agreement_id")
    stale = UsageImport.objects.filter(status=UsageImport.Status.DONE, is_stale=True)
    return {
        *(event["agreement_id"] for event in due.values_list("event", flat=True)),
        *stale.values_list("agreement", flat=True),
    }


def is_being_read_again(agreement: Agreement) -> bool:
    """Then records that another file also holds may seem to have gone, for a moment."""
    return imports_in_force(agreement, Side.PROVIDER).filter(is_stale=True).exists()
