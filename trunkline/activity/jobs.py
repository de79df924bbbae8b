"""Running what events have left to do."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import timedelta

from django.db import transaction
from django.db.models import F, QuerySet

from trunkline.activity.events import SUBSCRIBERS, Queue, noting_jobs, without_celery
from trunkline.activity.leases import lease_end, renewing_lease
from trunkline.activity.models import Job
from trunkline.core import clock
from trunkline.core.registry import new_unit_of_work
from trunkline.infrastructure.database_failures import is_deadlock
from trunkline.infrastructure.logs import on_behalf_of

logger = logging.getLogger(__name__)

CUT_SHORT = "Its worker stopped before it was done."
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


def run_job(job_id: int, tries: int = 3) -> None:
    """Do the job if it is due and nobody else has it. A failure is kept and tried again later."""
    with new_unit_of_work(), ExitStack() as context:
        try:
            _attempt(job_id, context)
        except Exception as error:
            if is_deadlock(error) and tries > 1:
                logger.warning("Job %s lost a deadlock, and runs again.", job_id)
                Job.objects.filter(pk=job_id, is_leased=True).update(
                    is_leased=False, due_at=clock.now()
                )
                run_job(job_id, tries - 1)
                return
            logger.exception("Job %s failed.", job_id, extra={"job": job_id})
            _postpone(job_id, error)


def run_due_jobs(*, external: bool = True) -> None:
    """Work through all that is due, oldest first, including whatever that work makes due."""
    skipped = [] if external else external_subscribers()
    with without_celery():
        for job_id in each_due(Job.objects.exclude(subscriber__in=skipped)):
            run_job(job_id)


def with_its_jobs(operation: Callable[[], object]) -> None:
    """An operation and all the work that it makes due, but for mail and webhooks.

    For a preview, in a transaction that the caller rolls back.
    """
    with noting_jobs() as noted:
        operation()
        # The list grows as it is read.
        for job_id in noted:
            job = due_jobs().filter(pk=job_id).first()
            if job and not (subscriber := SUBSCRIBERS[job.subscriber]).is_external:
                subscriber.handle(subscriber.event_type.model_validate(job.event))
                job.delete()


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


def _attempt(job_id: int, context: ExitStack) -> None:
    this_job = Job.objects.filter(pk=job_id)
    with transaction.atomic():
        job = due_jobs().select_for_update(skip_locked=True).filter(pk=job_id).first()
        if job is None:
            return
        context.enter_context(on_behalf_of(job.request_id))
        subscriber = SUBSCRIBERS[job.subscriber]
        event = subscriber.event_type.model_validate(job.event)
        started = time.monotonic()
        if subscriber.is_external:
            if job.is_leased:
                this_job.update(attempts=F("attempts") + 1, last_error=CUT_SHORT)
            this_job.update(is_leased=True, due_at=lease_end())
        else:
            subscriber.handle(event)
            this_job.delete()
    if subscriber.is_external:
        with renewing_lease(job_id):
            subscriber.handle(event)
        this_job.delete()
    took = round((time.monotonic() - started) * 1000)
    details = {"job": job_id, "subscriber": job.subscriber, "ms": took}
    logger.info("Job %s is done.", job_id, extra=details)


def _postpone(job_id: int, error: Exception) -> None:
    this_job = Job.objects.filter(pk=job_id)
    for attempts in this_job.values_list("attempts", flat=True):
        wait = min(FIRST_RETRY * 2 ** min(attempts, 10), SLOWEST_RETRY)
        this_job.update(
            attempts=F("attempts") + 1,
            last_error=repr(error),
            is_fresh=False,
            is_leased=False,
            due_at=clock.now() + wait,
        )
