"""Dashboards, the rows behind their figures, and a customer's overview."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.models import Customer
from trunkline.accounts.roles import Permission
from trunkline.core.errors import InvalidFields
from trunkline.reports.api import serializers as shapes
from trunkline.reports.customers import overview_of
from trunkline.reports.dashboards import DASHBOARDS, values_of
from trunkline.reports.listing import FactList
from trunkline.reports.measures import MeasureReader
from trunkline.reports.selection import Selection, SelectionForm
from trunkline.reports.views import breakdowns_for, measure_for
from trunkline.web.api.inputs import by_path, valid_body
from trunkline.web.api.views import Endpoint
from trunkline.web.paging import Paginator


def _asked(view: Endpoint, query: Any) -> tuple[Selection, dict[str, Any]]:
    asked = valid_body(query, view.request, part=view.request.query_params)
    form = SelectionForm(view.request.query_params, user=view.user)
    if not form.is_valid():
        raise InvalidFields(by_path(dict(form.errors)))
    return form.selection, asked


def _totals(figures: Any) -> list[dict[str, object]]:
    return [{"measure": measure, "by": "", "values": values} for measure, values in figures]


class DashboardEndpoint(Endpoint):
    permission = Permission.VIEW
    dashboard: Any = None

    @extend_schema(parameters=[shapes.DashboardQuery], responses=shapes.DashboardSerializer)
    def get(self, request: Request) -> Response:
        """A dashboard's figures and breakdowns. Amounts have one value for each currency."""
        if not self.user.has_perm(self.dashboard.permission):
            raise PermissionDenied
        selection, asked = _asked(self, shapes.DashboardQuery)
        values = values_of(self.dashboard, selection, anew=asked.get("anew", False))
        answer = {
            "days": selection.days,
            "kept_since": values.kept_since,
            "figures": _totals(values.figures),
            "breakdowns": [{**part._asdict(), "values": own} for part, own in values.breakdowns],
        }
        return Response(shapes.DashboardSerializer(answer, context={"request": request}).data)


class FigureEndpoint(Endpoint):
    permission = Permission.VIEW

    @extend_schema(parameters=[shapes.FigureQuery], responses=shapes.FigureRowsSerializer)
    def get(self, request: Request, key: str) -> Response:
        """One figure as of now, with a page of the rows that it comes from."""
        measure = measure_for(self.user, key)
        selection, asked = _asked(self, shapes.FigureQuery)
        by, known = asked.get("by", ""), breakdowns_for(self.user, measure)
        if by and by not in known:
            message = _("There is no such breakdown. Use: %(known)s.") % {"known": ", ".join(known)}
            raise InvalidFields({"by": message})
        rows = FactList(measure, selection)
        pages = Paginator(rows.rows, asked["page_size"])
        page = pages.page(asked["page"]) if asked["page"] <= pages.num_pages else []
        answer = {
            "measure": measure,
            "by": by,
            "values": MeasureReader(selection).breakdown(measure, by),
            "count": pages.count,
            "rows": list(rows.worded(page)),
        }
        return Response(shapes.FigureRowsSerializer(answer, context={"request": request}).data)


class CustomerOverviewEndpoint(Endpoint):
    permission = Permission.OVERSEE

    @extend_schema(responses=shapes.CustomerOverviewSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """What a customer has, awaits, owes and complains of."""
        overview = overview_of(get_object_or_404(Customer.visible_to(self.user), pk=pk), self.user)
        answer = {
            "figures": _totals(overview.figures),
            "lists": overview.cards,
            "events": overview.events,
        }
        context = {"request": request}
        return Response(shapes.CustomerOverviewSerializer(answer, context=context).data)


viewsets: list[Any] = []
urlpatterns = [
    *(
        path(
            f"dashboards/{each.key}/", DashboardEndpoint.as_view(dashboard=each), name=each.url_name
        )
        for each in DASHBOARDS
    ),
    path("figures/<slug:key>/", FigureEndpoint.as_view(), name="figure"),
    path(
        "customers/<int:pk>/overview/", CustomerOverviewEndpoint.as_view(), name="customer-overview"
    ),
]
