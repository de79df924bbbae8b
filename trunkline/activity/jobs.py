"""Running what events have left to do."""

import logging
from collections.abc import Iterator
from datetime import timedelta

from django.db import transaction
from django.db.models import F, QuerySet

from trunkline.activity.events import SUBSCRIBERS, Queue, without_celery
from trunkline.activity.models import Job
from trunkline.core import clock

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=5)
FIRST_RETRY = timedelta(seconds=30)
SLOWEST_RETRY = timedelta(hours=1)


def due_jobs() -> QuerySet[Job]:
    return Job.objects.filter(due_at__lte=clock.now()).order_by("due_at", "pk")


def jobs_in(queue: Queue) -> QuerySet[Job]:
    """A job whose subscriber is unknown counts as a deadline, so that it is tried and shown."""
    if queue is Queue.DEADLINES:
        elsewhere = [each.name for each in SUBSCRIBERS if each.queue is not queue]
        return Job.objects.exclude(subscriber__in=elsewhere)
    return Job.objects.filter(
        subscriber__in=[each.name for each in SUBSCRIBERS if each.queue is queue]
    )


def external_subscribers() -> list[str]:
    return [subscriber.name for subscriber in SUBSCRIBERS if subscriber.is_external]


def run_job(job_id: int) -> None:
    """Do the job if it is due and nobody else has it. A failure is kept and tried again later."""
    try:
        _attempt(job_id)
    except Exception as error:
        logger.exception("Job %s failed.", job_id)
        _postpone(job_id, error)


def run_due_jobs(*, external: bool = True) -> None:
    """Work through all that is due, oldest first, including whatever that work makes due."""
    skipped = [] if external else external_subscribers()
    with without_celery():
        for job_id in each_due(Job.objects.exclude(subscriber__in=skipped)):
            run_job(job_id)


def each_due(among: QuerySet[Job]) -> Iterator[int]:
    """The id of each job that is due or falls due meanwhile, once."""
    tried: set[int] = set()
    while batch := [
        job_id
        for job_id in (due_jobs() & among).values_list("pk", flat=True)
        if job_id not in tried
    ]:
        tried.update(batch)
        yield from batch


def _attempt(job_id: int) -> None:
    this_job = Job.objects.filter(pk=job_id)
    with transaction.atomic():
        job = due_jobs().select_for_update(skip_locked=True).filter(pk=job_id).first()
        if job is None:
            return
        subscriber = SUBSCRIBERS[job.subscriber]
        event = subscriber.event_type.model_validate(job.event)
        if not subscriber.is_external:
            subscriber.handle(event)
            this_job.delete()
            return
        # If this worker dies, the job falls due again when the lease ends.
        this_job.update(due_at=clock.now() + LEASE)
    subscriber.handle(event)
    this_job.delete()


def _postpone(job_id: int, error: Exception) -> None:
    this_job = Job.objects.filter(pk=job_id)
    for attempts in this_job.values_list("attempts", flat=True):
        wait = min(FIRST_RETRY * 2 ** min(attempts, 10), SLOWEST_RETRY)
        this_job.update(
            attempts=F("attempts") + 1, last_error=repr(error), due_at=clock.now() + wait
        )
