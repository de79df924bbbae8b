from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import trigger_client_event

from trunkline.accounts.roles import Permission
from trunkline.activity.actions import ActionForm
from trunkline.activity.bulk import BulkAction, RowOutcome
from trunkline.core.errors import Refusal
from trunkline.web.pages import Page, is_htmx


class BulkPage(Page):
    """The dialog of an action on ticked rows: first which of them it fits, then how each went.

    The visible fields are asked once. The hidden ones, such as the amount shown, are each row's.
    """

    permission = Permission.VIEW
    page: Any = None
    action: Any = None

    def get(self, request: HttpRequest) -> HttpResponse:
        try:
            rows = self._bulk().check(request.GET.getlist("records"))
        except Refusal as refusal:
            return self._show([], problem=refusal.message)
        fit = [row.subject for row in rows if not row.problem]
        return self._show(rows, form=self._form(fit[0]) if fit else None)

    def post(self, request: HttpRequest) -> HttpResponse:
        bulk, references = self._bulk(), request.POST.getlist("records")
        try:
            rows = bulk.check(references)
        except Refusal as refusal:
            return self._show([], problem=refusal.message)
        forms = (self._bound(row.subject) for row in rows if not row.problem)
        first = next(forms, None)
        if first and not first.is_valid() and not any(form.is_valid() for form in forms):
            return self._show(rows, form=first)
        rows = bulk.perform(references, self._bound)
        done = sum(not row.problem for row in rows)
        return trigger_client_event(self._show(rows, done=done), "rows-changed")

    def _bulk(self) -> BulkAction:
        return BulkAction(self.page.actions, self.action, self.user, self.page.visible(self.user))

    def _form(self, subject: Any, **submitted: Any) -> ActionForm:
        form: ActionForm = self.action.form(subject=subject, user=self.user, **submitted)
        return form

    def _bound(self, subject: Any) -> ActionForm:
        data = self.request.POST.copy()
        for field in self._form(subject).hidden_fields():
            data[field.name] = data.get(f"{subject.reference}-{field.name}", "")
        return self._form(subject, data=data)

    def _show(self, rows: list[RowOutcome], **context: Any) -> HttpResponse:
        def hidden(row: RowOutcome) -> list[Any]:
            is_asked = context.get("form") and not row.problem
            return self._form(row.subject, prefix=row.reference).hidden_fields() if is_asked else []

        # Beforehand, what will be done matters most; afterwards, what was not.
        rows = sorted(rows, key=lambda row: bool(row.problem), reverse="done" in context)
        context |= {
            "frame": "core/dialog.html" if is_htmx(self.request) else "core/narrow.html",
            "view": {"title": self.action.label},
            "action": self.action,
            "rows": [(row, hidden(row)) for row in rows],
        }
        return render(self.request, "activity/bulk.html", context)
