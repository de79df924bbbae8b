"""Which figures stand together. A large installation's are kept for a few minutes."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from django.core.cache import cache
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.roles import Permission
from trunkline.core import clock
from trunkline.reports.invoicing import DAYS_TO_PAY, OVERDUE, OWED, REVENUE, SPEND
from trunkline.reports.measures import FigureValue, Measure, MeasureReader
from trunkline.reports.recurring_revenue import CLOSING, MOVEMENT, OPENING
from trunkline.reports.selection import Selection
from trunkline.reports.selling import (
    BACKLOG,
    BACKLOG_ONE_OFF,
    DELIVERED_ON_TIME,
    LEAD_TIME,
    QUOTES_WON,
)
from trunkline.reports.service_levels import PENALTIES, PENALTY_SHARE, REPAIRED_ON_TIME
from trunkline.web.pages import CustomersLink, Link

# Figures from fewer rows are quick, and are always worked out anew.
LEAST_ROWS_KEPT = 20_000
SECONDS_KEPT = 600


class Breakdown(NamedTuple):
    measure: Measure
    by: str


@dataclass(frozen=True)
class Dashboard:
    key: str
    title: StrOrPromise
    figures: tuple[Measure, ...]
    breakdowns: tuple[Breakdown, ...]
    permission: str = Permission.OVERSEE
    is_for_customers: bool = False

    @property
    def url_name(self) -> str:
        return f"dashboard-{self.key}"

    @property
    def link(self) -> Link:
        kind = CustomersLink if self.is_for_customers else Link
        return kind(self.title, self.url_name, self.permission)


class DashboardValues(NamedTuple):
    """`kept_since` is when they were worked out, if that was for an earlier request."""

    figures: list[tuple[Measure, list[FigureValue]]]
    breakdowns: list[tuple[Breakdown, list[FigureValue]]]
    kept_since: datetime | None


def values_of(dashboard: Dashboard, selection: Selection, *, anew: bool = False) -> DashboardValues:
    user, reader = selection.user, MeasureReader(selection)
    key = _cache_key(dashboard, selection)
    kept: Any = None if anew else cache.get(key)
    kept_since, reader.tallies = kept or (None, {})
    # These come first, since a figure's total can be added up from them.
    breakdowns = [(each, reader.breakdown(*each)) for each in dashboard.breakdowns]
    figures = [
        (each, reader.total(each)) for each in dashboard.figures if user.has_perm(each.permission)
    ]
    rows = sum(tally.rows for tallies in reader.tallies.values() for tally in tallies)
    if not kept and rows >= LEAST_ROWS_KEPT:
        cache.set(key, (clock.now(), reader.tallies), SECONDS_KEPT)
    return DashboardValues(figures, breakdowns, kept_since)


def _cache_key(dashboard: Dashboard, selection: Selection) -> str:
    """People who see the same rows share it."""
    user = selection.user
    scope = user.role, user.customer_id or sorted(user.provider_ids)
    asked = repr((dashboard.key, scope, selection.query))
    return f"dashboard:{hashlib.sha256(asked.encode()).hexdigest()}"


DASHBOARDS = (
    Dashboard(
        "revenue",
        _("Revenue"),
        (OPENING, MOVEMENT, CLOSING, REVENUE),
        (
            Breakdown(CLOSING, "month"),
            Breakdown(REVENUE, "month"),
            Breakdown(MOVEMENT, "movement"),
            Breakdown(REVENUE, "customer"),
        ),
    ),
    Dashboard(
        "spend",
        _("Spend"),
        (SPEND,),
        tuple(Breakdown(SPEND, by) for by in ("month", "product", "site", "cost_centre")),
        Permission.VIEW,
        is_for_customers=True,
    ),
    Dashboard(
        "sales",
        _("Sales and delivery"),
        (BACKLOG, BACKLOG_ONE_OFF, QUOTES_WON, LEAD_TIME),
        (
            Breakdown(QUOTES_WON, "month"),
            Breakdown(LEAD_TIME, "month"),
            Breakdown(BACKLOG, "product"),
            Breakdown(BACKLOG, "customer"),
        ),
    ),
    Dashboard(
        "service-levels",
        _("Service levels"),
        (DELIVERED_ON_TIME, REPAIRED_ON_TIME, PENALTIES, PENALTY_SHARE),
        (
            Breakdown(DELIVERED_ON_TIME, "month"),
            Breakdown(REPAIRED_ON_TIME, "month"),
            Breakdown(PENALTIES, "month"),
            Breakdown(PENALTIES, "cause"),
        ),
        Permission.VIEW,
    ),
    Dashboard(
        "receivables",
        _("Receivables"),
        (OWED, OVERDUE, DAYS_TO_PAY),
        (Breakdown(OWED, "age"), Breakdown(OVERDUE, "customer"), Breakdown(DAYS_TO_PAY, "month")),
    ),
)
MEASURES = {measure.key: measure for dashboard in DASHBOARDS for measure in dashboard.figures}
