from contextlib import suppress
from functools import cached_property
from typing import Any
from urllib.parse import urlencode
from uuid import uuid4

from django import forms
from django.http import HttpRequest, HttpResponse
from pydantic_core import to_jsonable_python

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.core import formatting
from trunkline.core.errors import Refusal
from trunkline.orders.ordering.editor import OrderEditor
from trunkline.orders.ordering.places import blank_form, site_paths
from trunkline.orders.projects import queries, transitions
from trunkline.orders.projects.forms import GuessForm, RowNotesForm
from trunkline.orders.projects.models import ProjectRow
from trunkline.orders.projects.operations import mend_row
from trunkline.orders.projects.pricing import pricing_of
from trunkline.web.pages import FormPage
from trunkline.web.schema_forms import flatten


class RowPage(FormPage):
    """One site's dialog: its price with the working, and its answers to mend."""

    permission = Permission.VIEW
    template_name = "orders/project_row.html"

    @cached_property
    def row(self) -> ProjectRow:
        return queries.row_for(self.user, **self.kwargs)

    @cached_property
    def editor(self) -> OrderEditor:
        project = self.row.project
        answers = blank_form(project.product).nested(self.row.all_answers)
        return OrderEditor(project.agreement, project.product, starts_with=answers)

    def post(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        authorize(self.user, Permission.ORDER)
        return super().post(request, **kwargs)

    def get_form(self, **submitted: Any) -> forms.BaseForm:
        self.title = f"{self.row.number}. {self.row}"
        if "list-guess" in self.request.POST:
            return GuessForm(self.request.POST, row=self.row)
        form = self.editor.form(submitted.get("data"))
        for name, field in RowNotesForm().fields.items():
            field.initial = getattr(self.row, name)
            form.fields[f"list-{name}"] = field
        return form

    def perform(self, form: Any) -> str:
        row = self.row
        if isinstance(form, GuessForm):
            answers = row.answers | row.guesses[form.cleaned_data["guess"]]["answers"]
            mend_row(actor=self.user, row=row, answers=answers)
        else:
            typed, shared = to_jsonable_python(flatten(form.values())), row.project.answers
            paths = {*typed, *shared, *row.unread} & blank_form(row.project.product).fields.keys()
            own = {
                p: typed.get(p) for p in paths if p in row.unread or typed.get(p) != shared.get(p)
            }
            notes = {name: form.cleaned_data[f"list-{name}"] for name in RowNotesForm.base_fields}
            mend_row(actor=self.user, row=row, answers=own, **notes)
        kept = {name: text for name, text in self.request.GET.items() if name in ("show", "page")}
        # With the same query as before, the browser would only scroll.
        query = urlencode(kept | {"saved": uuid4().hex[:6]})
        return f"{row.project.get_absolute_url()}?{query}#row-{row.number}"

    def get_context(self) -> dict[str, Any]:
        row, priced = self.row, []
        for term in row.prices if row.is_free else ():
            with suppress(Refusal):
                priced.append((term and formatting.months(term), pricing_of(row, term)))
        site = list(site_paths(row.project.product).values())
        return {
            "row": row,
            "priced": priced,
            "problems": queries.problems_of(row),
            "first": [*row.problems, *site[:3], "list-name", "list-customer_reference"],
            "may_mend": row.is_free and transitions.CHANGE.allows(self.user, row.project),
            "currency": row.project.currency,
            "back_url": row.project.get_absolute_url(),
        }
