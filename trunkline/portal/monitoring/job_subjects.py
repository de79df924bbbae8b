"""The order, service or other record that a job is about."""

from collections.abc import Sequence

from django.db.models import Model

from trunkline.accounts.models import Agreement, Provider
from trunkline.activity.models import Job
from trunkline.activity.turns import JOB_SUBJECTS, JobSubject
from trunkline.billing.models import Document
from trunkline.orders.models import Order, Service
from trunkline.sla.models import Penalty, Ticket

JOB_SUBJECTS.update(
    order_id=JobSubject(Order),
    service_id=JobSubject(Service),
    ticket_id=JobSubject(Ticket),
    penalty_id=JobSubject(Penalty),
    document_id=JobSubject(Document),
    agreement_id=JobSubject(Agreement, "customer"),
    provider_id=JobSubject(Provider, ""),
)


def subjects_of(jobs: Sequence[Job]) -> dict[Job, Model]:
    """One query for each kind of record among the jobs."""
    subjects: dict[Job, Model] = {}
    for field, (model, _customer) in JOB_SUBJECTS.items():
        ids = {job: job.event[field] for job in jobs if field in job.event}
        records = model._default_manager.in_bulk(set(ids.values()))
        subjects |= {job: records[pk] for job, pk in ids.items() if pk in records}
    return subjects
