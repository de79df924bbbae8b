"""The stored records of an agreement, as something to select from."""

from collections.abc import Iterable
from datetime import timedelta

from django.db.models import QuerySet

from trunkline.accounts.models import Agreement
from trunkline.core.intervals import Interval
from trunkline.core.periods import Span
from trunkline.infrastructure.files import local_path
from trunkline.usage.engine import literal
from trunkline.usage.models import UsageImport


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
