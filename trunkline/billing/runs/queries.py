from typing import Any

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from trunkline.accounts.models import User
from trunkline.billing.models import BillingRun, Document, RunStep


def with_progress(runs: QuerySet[BillingRun]) -> QuerySet[Any]:
    steps = RunStep.objects.all()
    return runs.annotate(
        accounts=_count(steps),
        accounts_waiting=_count(steps.filter(status=RunStep.Status.WAITING)),
        accounts_set_aside=_count(steps.filter(status=RunStep.Status.SET_ASIDE)),
        documents_issued=_count(Document.objects.all()),
    ).order_by("-pk")


def _count(rows: QuerySet[Any]) -> Coalesce:
    """Each on its own: beside a join, the documents would be counted again for every step."""
    of_the_run = rows.filter(run=OuterRef("pk")).order_by().values("run")
    return Coalesce(Subquery(of_the_run.annotate(count=Count("pk")).values("count")), 0)


def runs_for(user: User) -> QuerySet[Any]:
    return with_progress(BillingRun.visible_to(user).select_related("provider", "started_by"))
