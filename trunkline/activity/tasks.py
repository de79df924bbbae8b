import time
from contextlib import nullcontext

from celery import shared_task
from django.conf import settings

from trunkline.activity import jobs
from trunkline.activity.events import Queue, nudge, without_celery
from trunkline.activity.turns import turns_in


@shared_task(name="trunkline.run_job")
def run_job(job_id: int) -> None:
    jobs.run_job(job_id)


@shared_task(name="trunkline.sweep")
def sweep() -> None:
    """Meet every deadline that has come, and have the other queues catch up on theirs."""
    _work_off(Queue.DEADLINES)
    _wake_the_others()


@shared_task(name="trunkline.drain")
def drain(queue: str) -> None:
    """Takes up a backlog, retries, and jobs whose message was lost."""
    _work_off(Queue(queue))


def _work_off(queue: Queue) -> None:
    woken_at = time.monotonic()
    for job_id, is_fresh in turns_in(queue):
        # What a backlog's job makes due is a backlog too.
        with nullcontext() if is_fresh else without_celery():
            jobs.run_job(job_id)
        if time.monotonic() - woken_at > settings.SWEEP_SECONDS / 3:
            # This may take long, and the next sweep waits for a free worker.
            _wake_the_others(but=queue)
            woken_at = time.monotonic()


def _wake_the_others(but: Queue = Queue.DEADLINES) -> None:
    for queue in Queue:
        if queue is not but and (jobs.due_jobs() & jobs.jobs_in(queue)).exists():
            nudge(queue, "trunkline.drain", queue.value)
