from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.reports.dashboards import MEASURES, values_of
from trunkline.reports.drawing import BREAKDOWNS, bars_of
from trunkline.reports.listing import FactList, table_of
from trunkline.reports.measures import Measure, MeasureReader, worded
from trunkline.reports.selection import DIMENSIONS, SelectionForm
from trunkline.spreadsheets.writing import csv_download, xlsx_download
from trunkline.web.listing import address_without
from trunkline.web.pages import PAGE_SIZE, Page
from trunkline.web.paging import Paginator

BARS_ON_A_DASHBOARD, BARS_OF_A_FIGURE = 6, 25


def measure_for(user: User, key: str) -> Measure:
    if key not in MEASURES:
        raise Http404
    if not user.has_perm(MEASURES[key].permission):
        raise PermissionDenied
    return MEASURES[key]


def breakdowns_for(user: User, measure: Measure) -> list[str]:
    return [by for by in measure.by if by != "customer" or not user.customer_id]


def _form(page: Page, measures: tuple[Measure, ...]) -> SelectionForm:
    form = SelectionForm(page.request.GET, user=page.user).with_menus()
    if not any("product" in each.by for each in measures):
        form.fields["product"].widget = form.fields["site"].widget
    return form


class DashboardPage(Page):
    permission = Permission.VIEW
    dashboard: Any = None

    def get(self, request: HttpRequest) -> HttpResponseBase:
        dashboard = self.dashboard
        if not self.user.has_perm(dashboard.permission):
            raise PermissionDenied
        form = _form(self, dashboard.figures)
        context: dict[str, Any] = {"title": dashboard.title, "form": form}
        if form.is_valid():
            selection, is_export = form.selection, "export" in request.GET
            values = values_of(dashboard, selection, anew=is_export or "anew" in request.GET)
            if is_export:
                parts = [("", each) for _measure, each in values.figures]
                parts += [(part.by, each) for part, each in values.breakdowns]
                return xlsx_download(dashboard.key, {str(dashboard.title): table_of(parts)})
            context |= {
                "selection": selection,
                "kept_since": values.kept_since,
                "figures": values.figures,
                "breakdowns": [
                    {
                        "title": measure.title,
                        "by": BREAKDOWNS[by],
                        "url": f"{measure.url(selection)}&by={by}",
                        "groups": list(bars_of(own, by, BARS_ON_A_DASHBOARD)),
                    }
                    for (measure, by), own in values.breakdowns
                ],
            }
        return render(request, "reports/dashboard.html", context)


class FigurePage(Page):
    """One figure as of now: its definition, a breakdown, and the rows that it comes from."""

    permission = Permission.VIEW

    def get(self, request: HttpRequest, key: str) -> HttpResponseBase:
        measure = measure_for(self.user, key)
        form, choices = _form(self, (measure,)), breakdowns_for(self.user, measure)
        context: dict[str, Any] = {"title": measure.title, "measure": measure, "form": form}
        if not form.is_valid():
            return render(request, "reports/figure.html", context)
        selection, export = form.selection, request.GET.get("export")
        reader, rows = MeasureReader(selection), FactList(measure, selection)
        if export == "csv":
            return csv_download(key, rows.exported())
        open_ones = [by for by in choices if by not in selection.only] or choices
        by = next((each for each in choices if each == request.GET.get("by")), open_ones[0])
        values, totals = reader.breakdown(measure, by), reader.total(measure)
        if export:
            summary = table_of([("", totals), (by, values)])
            return xlsx_download(key, {_("Rows"): rows.exported(), _("Totals"): summary})
        page = Paginator(rows.rows, PAGE_SIZE).get_page(request.GET.get("page"))
        context |= {
            "selection": selection,
            "narrowed": [
                (DIMENSIONS[name], worded(measure, name, value), address_without(request, name))
                for name, value in selection.only.items()
                if name not in ("offer", "product", "customer")
            ],
            "totals": totals,
            "by": by,
            "choices": [(each, BREAKDOWNS[each]) for each in choices],
            "groups": list(bars_of(values, by, BARS_OF_A_FIGURE)),
            "headings": [DIMENSIONS[name] for name in rows.groups],
            "value_heading": rows.value_heading,
            "has_days": rows.facts.has("day"),
            "rows": [
                (row, [(DIMENSIONS[name], text) for name, text in row.groups.items()])
                for row in rows.worded(page)
            ],
            "table": {"page": page, "paginator": page.paginator},
        }
        return render(request, "reports/figure.html", context)
