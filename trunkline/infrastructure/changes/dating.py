import logging
from collections.abc import Callable

from django.db import DatabaseError, transaction
from django.http import HttpRequest, HttpResponse

from trunkline.core import clock
from trunkline.infrastructure.models import Change

BATCH = 1000
# A request dates what it wrote itself, not what an import left behind.
BATCH_OF_A_REQUEST = 100

logger = logging.getLogger(__name__)


def date_changes() -> None:
    while _date_newest(BATCH) == BATCH:
        pass


def date_changes_after_writes(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if request.method not in ("GET", "HEAD") and response.status_code < 400:
            try:
                _date_newest(BATCH_OF_A_REQUEST)
            except DatabaseError:
                # The write itself is committed, so it must not be reported as failed.
                logger.warning("Changes are left for the next sweep to date.", exc_info=True)
        return response

    return middleware


def _date_newest(batch: int) -> int:
    """Each record keeps one row. Rows that another process is dating are left to it."""
    if not Change.objects.filter(at=None).exists():
        return 0
    with transaction.atomic():
        free = Change.objects.select_for_update(skip_locked=True)
        noted = dict(free.filter(at=None).order_by("-pk").values_list("pk", "record")[:batch])
        # Read only now, so that it is later than the commit of each of them.
        now, records = clock.now(), set(noted.values())
        earlier = free.filter(record__in=records, at__lte=now).values_list("pk", flat=True)
        Change.objects.filter(pk__in=[*noted, *earlier]).delete()
        Change.objects.bulk_create(Change(record=record, at=now) for record in records)
    return len(noted)
