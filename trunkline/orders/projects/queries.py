from collections import defaultdict
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Max, Q, QuerySet, Sum
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import User
from trunkline.core.money import ZERO, total
from trunkline.orders.ordering.models import STANDING, Status
from trunkline.orders.ordering.places import blank_form
from trunkline.orders.projects.models import MOST_SITES, Project, ProjectRow

_Row = ProjectRow.Status
# The parts into which a project's page divides its rows.
ROW_GROUPS: dict[str, tuple[StrOrPromise, Q]] = {
    "all": (_("All"), Q()),
    "ready": (_Row.READY.label, ProjectRow.IS_FREE & Q(status=_Row.READY)),
    "unready": (_("To mend"), ProjectRow.IS_FREE & ~Q(status=_Row.READY)),
    "ordered": (_("Ordered"), ~ProjectRow.IS_FREE),
}


def projects_for(user: User) -> QuerySet[Project]:
    return Project.visible_to(user).select_related("agreement__customer")


def rows_of(project: Project) -> QuerySet[ProjectRow]:
    return project.rows.select_related("order__agreement")


def row_counts(project: Project) -> dict[str, int]:
    counts = {name: Count("pk", filter=which) for name, (_label, which) in ROW_GROUPS.items()}
    return project.rows.aggregate(
        **counts,
        unpriced=Count("pk", filter=Q(status=_Row.UNPRICED)),
        wanted=Count("wanted_term"),
    )


class TermTotal(NamedTuple):
    """The sites that have a price for one term and are not ordered yet, added up."""

    months: int
    sites: int
    one_off: Decimal
    monthly: Decimal
    value: Decimal


def totals_by_term(project: Project) -> list[TermTotal]:
    free = project.rows.filter(ProjectRow.IS_FREE, status__in=ProjectRow.PRICED)
    rows = list(free.values_list("prices", flat=True))
    return [
        TermTotal(
            term,
            len(priced),
            *(total(getattr(each, name) for each in priced) for name in TermTotal._fields[2:]),
        )
        for term in project.terms
        if (priced := [prices[term] for prices in rows if term in prices])
    ]


def progress_of(project: Project) -> dict[str, Any]:
    """Of its orders. Those that were cancelled or rejected count only as `stopped`."""
    standing = Q(status__in=STANDING)
    return project.orders.exclude(placed_at=None).aggregate(
        ordered=Count("pk", filter=standing),
        delivered=Count("pk", filter=Q(status=Status.DELIVERED)),
        stopped=Count("pk", filter=~standing),
        total_one_off=Sum("one_off", filter=standing, default=ZERO),
        total_monthly=Sum("monthly", filter=standing, default=ZERO),
        last_due_on=Max("due_on", filter=standing),
    )


def problems_of(row: ProjectRow) -> list[str]:
    """Those with the same reason stand together, after the names of their fields."""
    form, labels = blank_form(row.project.product), defaultdict[str, list[str]](list)
    for path, text in row.shown_problems.items():
        labels[text] += filter(None, [form.full_label(path)])
    return [f"{'; '.join(names)}: {text}" if names else text for text, names in labels.items()]


def row_for(user: User, reference: str, number: int) -> ProjectRow:
    project = get_object_or_404(projects_for(user), reference=reference)
    return get_object_or_404(rows_of(project), number=min(number, MOST_SITES + 1))
