from celery import shared_task

from trunkline.activity import jobs
from trunkline.activity.events import nudge

MAIL_PER_SWEEP = 200


@shared_task(name="trunkline.run_job")
def run_job(job_id: int) -> None:
    jobs.run_job(job_id)


@shared_task(name="trunkline.sweep")
def sweep() -> None:
    """Catch up with every deadline that has come, and with every message that was lost."""
    jobs.run_due_jobs(external=False)
    # Slow work is spread over the workers instead of holding up the next sweep.
    for job_id in jobs.due_jobs().values_list("pk", flat=True)[:MAIL_PER_SWEEP]:
        nudge(job_id)
