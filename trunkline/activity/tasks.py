import time

from celery import shared_task
from django.db import connection

from trunkline.activity import jobs
from trunkline.activity.events import Queue, nudge, without_celery

# Longer than SQLite's waiting writers sleep between two tries for the lock.
SECONDS_TO_GIVE_WAY = 0.15


@shared_task(name="trunkline.run_job")
def run_job(job_id: int) -> None:
    started = time.monotonic()
    jobs.run_job(job_id)
    if connection.vendor == "sqlite":
        # It has one writer and no queue: jobs run back to back would shut everyone else out.
        time.sleep(min(time.monotonic() - started, SECONDS_TO_GIVE_WAY))


@shared_task(name="trunkline.sweep")
def sweep() -> None:
    """Meet every deadline that has come, and have the other queues catch up on theirs."""
    with without_celery():
        for job_id in jobs.each_due(jobs.jobs_in(Queue.DEADLINES)):
            jobs.run_job(job_id)
    for queue in (Queue.MESSAGES, Queue.BULK):
        if (jobs.due_jobs() & jobs.jobs_in(queue)).exists():
            nudge(queue, "trunkline.drain", queue.value)


@shared_task(name="trunkline.drain")
def drain(queue: str) -> None:
    """Takes up retries, and jobs whose message was lost."""
    for job_id in jobs.each_due(jobs.jobs_in(Queue(queue))):
        run_job(job_id)
