from typing import Any

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from trunkline.accounts.models import User
from trunkline.billing.models import BillingRun, Document, RunStep


def with_progress(runs: QuerySet[BillingRun]) -> QuerySet[Any]:
    issued = Document.objects.filter(run=OuterRef("pk")).order_by().values("run")
    return runs.annotate(
        accounts=Count("steps"),
        accounts_waiting=Count("steps", filter=Q(steps__status=RunStep.Status.WAITING)),
        accounts_set_aside=Count("steps", filter=Q(steps__status=RunStep.Status.SET_ASIDE)),
        documents_issued=Coalesce(Subquery(issued.annotate(count=Count("pk")).values("count")), 0),
    ).order_by("-pk")


def runs_for(user: User) -> QuerySet[Any]:
    return with_progress(BillingRun.visible_to(user).select_related("provider", "started_by"))
