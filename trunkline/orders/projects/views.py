from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.accounts.sites.models import CustomerSite
from trunkline.activity.views import SubjectPage
from trunkline.core import formatting
from trunkline.core.errors import Refusal
from trunkline.core.phrases import Phrase
from trunkline.orders.ordering.editor import ChooseProductPage, OrderEditor
from trunkline.orders.ordering.places import blank_form, site_paths, takes_site_lists
from trunkline.orders.ordering.queries import orderable
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.orders.products.registry import Orderable
from trunkline.orders.projects import operations, queries
from trunkline.orders.projects.actions import PROJECT_ACTIONS
from trunkline.orders.projects.export import exported, template_for
from trunkline.orders.projects.forms import ProjectTermsForm, SiteListForm, read_sites
from trunkline.orders.projects.models import MOST_SITES, Project
from trunkline.orders.projects.ordering import what_is_wanted
from trunkline.orders.projects.reading import SiteReader
from trunkline.web.filters import SearchFilterSet, status_filter
from trunkline.web.forms import show_refusal
from trunkline.web.pages import Link, ListPage, Page
from trunkline.web.schema_forms import SchemaForm, flatten
from trunkline.web.tables import DayColumn, LinkColumn, StatusColumn, Table

ROWS_ON_A_PAGE = 100
_UNORDERED = (Project.Status.DRAFT, Project.Status.QUOTED, Project.Status.UNAPPROVED)
NEW_PROJECT = Link(_("Price a list of sites"), "project-new", Permission.ORDER)


class ProjectFilters(SearchFilterSet):
    search_in = ("reference", "name", "agreement__customer__name")
    status = status_filter(Project.Status.choices, ("unordered", _("Not ordered yet"), _UNORDERED))


class ProjectTable(Table):
    reference = LinkColumn(_("Project"))
    customer = CustomerColumn()
    name = tables.Column(_("Name"))
    status = StatusColumn(_("Status"))
    valid_until = DayColumn(_("Valid until"))


class ProjectsPage(ListPage):
    permission = Permission.VIEW
    title = _("Projects")
    intro = _("Lists of sites that are priced together, and ordered together.")
    table_class, filterset_class = ProjectTable, ProjectFilters
    links = (NEW_PROJECT,)

    def get_queryset(self) -> QuerySet[Project]:
        return queries.projects_for(self.user)


class ChooseListProductPage(ChooseProductPage):
    form_page = "project-add"

    def offers(self, product: Orderable) -> bool:
        return takes_site_lists(product)


def product_for_lists(user: User, agreement: int, product: str) -> tuple[Agreement, Orderable]:
    for pair in orderable(user, pk=agreement):
        if pair[1].key == product and takes_site_lists(pair[1]):
            return pair
    raise Http404


def _shared_form(editor: OrderEditor, data: Any) -> SchemaForm:
    """The order form, without what differs from site to site."""
    form, place = editor.form(data), set(site_paths(editor.product).values())
    for section in form.sections:
        names = {field.name for field in section.fields}
        if section.title and site_paths(editor.product).get("street") in names:
            place |= names
    form.leave_out({*place, *editor.product.once_only})
    for field in form.fields.values():
        # Any of them may come from the sites' own cells.
        field.widget.attrs.pop("aria-required", None)
    return form


class NewProjectPage(Page):
    permission = Permission.ORDER

    def get(self, request: HttpRequest, agreement: int, product: str) -> HttpResponseBase:
        editor = OrderEditor(*product_for_lists(self.user, agreement, product))
        if "template" in request.GET:
            return template_for(editor.product)
        saved = CustomerSite.kept_for(editor.agreement.customer_id)[:MOST_SITES]
        names = "\n".join(site.name for site in saved) if "saved" in request.GET else ""
        sites = SiteListForm(product=editor.product, initial={"text": names})
        return self._show(editor, sites, _shared_form(editor, None))

    def post(self, request: HttpRequest, agreement: int, product: str) -> HttpResponse:
        editor = OrderEditor(*product_for_lists(self.user, agreement, product))
        sites = SiteListForm(request.POST, request.FILES, product=editor.product)
        shared = _shared_form(editor, request.POST)
        if all([sites.is_valid(), shared.is_valid()]):
            reader = SiteReader(editor.agreement, editor.product)
            try:
                project = operations.start_project(
                    actor=self.user,
                    agreement=editor.agreement,
                    product=editor.product,
                    rows=read_sites(reader, sites.cleaned_data),
                    name=sites.cleaned_data["name"],
                    answers=flatten(shared.values()),
                    terms=sites.cleaned_data["terms"],
                    unknown_columns=reader.unknown_columns,
                )
            except Refusal as refusal:
                show_refusal(sites, refusal)
            else:
                if unknown := reader.unknown_columns[:20]:
                    unread = Phrase("These columns are not read: {names}.", names=unknown)
                    messages.warning(request, str(unread))
                return redirect(project)
        return self._show(editor, sites, shared)

    def _show(self, editor: OrderEditor, sites: SiteListForm, shared: SchemaForm) -> HttpResponse:
        has_saved = CustomerSite.kept_for(editor.agreement.customer_id).exists()
        context = {"target": editor, "list_form": sites, "form": shared, "has_saved": has_saved}
        return render(self.request, "orders/project_form.html", context)


class SharedAnswersPage(Page):
    permission = Permission.ORDER

    def get(self, request: HttpRequest, reference: str) -> HttpResponse:
        project = get_object_or_404(queries.projects_for(self.user), reference=reference)
        answers = blank_form(project.product).nested(project.answers)
        editor = OrderEditor(project.agreement, project.product, starts_with=answers)
        data = request.POST if request.method == "POST" else None
        terms = ProjectTermsForm(data, product=project.product, initial={"terms": project.terms})
        shared = _shared_form(editor, data)
        if all([terms.is_valid(), shared.is_valid()]):
            try:
                operations.change_all(
                    actor=self.user,
                    project=project,
                    answers=flatten(shared.values()),
                    **terms.cleaned_data,
                )
            except Refusal as refusal:
                show_refusal(terms, refusal)
            else:
                return redirect(project)
        context = {"target": editor, "project": project, "list_form": terms, "form": shared}
        return render(request, "orders/project_form.html", context)

    post = get


class ProjectPage(SubjectPage):
    template_name = "orders/project.html"
    actions = PROJECT_ACTIONS
    visible = staticmethod(queries.projects_for)

    def get_context(self, subject: Project) -> dict[str, Any]:
        counts = queries.row_counts(subject)
        if subject.is_busy:
            left = counts["unpriced"] + counts["wanted"]
            return {"sites_left": left, "sites_done": counts["all"] - left, "counts": counts}
        group = self.request.GET.get("show", "")
        group = group if group in queries.ROW_GROUPS else "all"
        rows = queries.rows_of(subject).filter(queries.ROW_GROUPS[group][1])
        page = Paginator(rows, ROWS_ON_A_PAGE).get_page(self.request.GET.get("page"))
        return {
            "groups": [
                (name, label, counts[name])
                for name, (label, _which) in queries.ROW_GROUPS.items()
                if counts[name]
            ],
            "group": group,
            "page": page,
            "rows": [
                (row, [row.prices.get(term) for term in subject.terms], queries.problems_of(row))
                for row in page
            ],
            "term_names": [term and formatting.months(term) for term in subject.terms],
            "totals": [
                (each.months and formatting.months(each.months), each)
                for each in queries.totals_by_term(subject)
            ],
            "progress": queries.progress_of(subject),
            "wanted": what_is_wanted(subject) if counts["wanted"] else [],
            "counts": counts,
        }


class ProjectExport(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, reference: str) -> HttpResponseBase:
        return exported(get_object_or_404(queries.projects_for(self.user), reference=reference))
