"""The order, service or other record that a job is about."""

from collections.abc import Sequence

from django.db.models import Model

from trunkline.accounts.models import Agreement, Provider
from trunkline.activity.models import Job
from trunkline.billing.models import Document
from trunkline.orders.models import Order, Service
from trunkline.sla.models import Penalty, Ticket

_MODEL_OF_EVENT_FIELD: dict[str, type[Model]] = {
    "order_id": Order,
    "service_id": Service,
    "ticket_id": Ticket,
    "penalty_id": Penalty,
    "document_id": Document,
    "agreement_id": Agreement,
    "provider_id": Provider,
}


def subjects_of(jobs: Sequence[Job]) -> dict[Job, Model]:
    """One query for each kind of record among the jobs."""
    subjects: dict[Job, Model] = {}
    for field, model in _MODEL_OF_EVENT_FIELD.items():
        ids = {job: job.event[field] for job in jobs if field in job.event}
        records = model._default_manager.in_bulk(set(ids.values()))
        subjects |= {job: records[pk] for job, pk in ids.items() if pk in records}
    return subjects
