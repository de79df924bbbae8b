"""References such as ORD-2027-00001. A number is rolled back with the transaction that took it."""

import time

from django.db import connection

from trunkline.infrastructure.models import Counter

# After this long, a series that another transaction holds is passed by.
SECONDS_TO_WAIT = 0.25
_SIDE_RANGE = 10_000_000


def next_reference(prefix: str, year: int) -> str:
    """The next of PREFIX-YEAR-00001, 00002, ...

    While long work holds the series, others get numbers from 10000001 on, and do not wait for it.
    """
    return next_references(prefix, year, 1)[0]


def next_references(prefix: str, year: int, count: int) -> list[str]:
    series = f"{prefix}-{year}"
    side = _free_range(series) if connection.vendor == "postgresql" else 0
    numbers = _take(f"{series}+{side}" if side else series, count)
    return [f"{series}-{side * _SIDE_RANGE + number:05}" for number in numbers]


def next_without_gaps(prefix: str, year: int) -> str:
    """For what the law wants in one unbroken series. Others wait until the transaction ends."""
    return f"{prefix}-{year}-{_take(f'{prefix}-{year}', 1)[0]:05}"


def _take(series: str, count: int) -> range:
    counter, _created = Counter.objects.select_for_update().get_or_create(series=series)
    counter.last += count
    counter.save(update_fields=["last"])
    return range(counter.last - count + 1, counter.last + 1)


def _free_range(series: str) -> int:
    """0 for the usual one. It is this transaction's to its end, so nobody waits for its row."""
    patience, side = time.monotonic() + SECONDS_TO_WAIT, 0
    with connection.cursor() as cursor:
        while True:
            cursor.execute(
                "SELECT pg_try_advisory_xact_lock(hashtext(%s), %s),"
                " current_setting('trunkline.has_waited', true) = 'on'",
                [series, side],
            )
            is_ours, has_waited = cursor.fetchone()
            if is_ours:
                return side
            if side or has_waited:
                side += 1
            elif time.monotonic() < patience:
                time.sleep(0.005)
            else:
                cursor.execute("SET LOCAL trunkline.has_waited = 'on'")
                side = 1
