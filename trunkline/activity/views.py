from functools import cached_property
from io import BytesIO
from typing import Any, ClassVar
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action, ActionForm, ActionSet, CommentForm
from trunkline.activity.bulk_views import BulkPage
from trunkline.activity.keying_in import KeyedInPage, is_keying_in
from trunkline.activity.models import Attachment, Entry, Printout
from trunkline.activity.notifications.operations import mark_read
from trunkline.activity.printouts import pdf_of
from trunkline.core.errors import Refusal
from trunkline.core.phrases import Phrase
from trunkline.web.addresses import address
from trunkline.web.pages import Page, PreviewPage, go_to
from trunkline.web.panels import Panel


class SubjectPage(Page):
    """The one frame of detail pages: status, valid actions, panels, documents and timeline."""

    permission = Permission.VIEW
    template_name: ClassVar[str]
    actions: ClassVar[ActionSet]
    panels: ClassVar[list[Panel]] = []

    @staticmethod
    def visible(user: User) -> QuerySet[Any]:
        raise NotImplementedError

    def get_context(self, subject: Any) -> dict[str, Any]:
        return {}

    def get(self, request: HttpRequest, reference: str) -> HttpResponse:
        subject = get_object_or_404(self.visible(self.user), reference=reference)
        mark_read(actor=self.user, reference=subject.reference)
        actions = self.actions.available(self.user, subject)
        shown = ((panel.template, panel.context(subject, self.user)) for panel in self.panels)
        context = {
            "subject": subject,
            self.actions.argument: subject,
            "currency": subject.currency,
            "today": subject.agreement.today,
            "actions": {action.name: action for action in actions},
            "buttons": [
                a for place in ("primary", "secondary") for a in actions if a.place == place
            ],
            "menu_actions": [action for action in actions if action.place == "menu"],
            "panels": [(template, panel) for template, panel in shown if panel is not None],
            "entries": Entry.about(subject, self.user).select_related("author"),
            "printouts": Printout.about(subject, self.user).defer("html"),
            "attachments": Attachment.about(subject, self.user),
            "comment_form": CommentForm(subject=subject, user=self.user, auto_id="comment_%s"),
        }
        with timezone.override(subject.agreement.zone):
            return render(request, self.template_name, context | self.get_context(subject))


class ActionPage(KeyedInPage):
    permission = Permission.ENTER
    template_name = "activity/action.html"
    page: Any = None
    action: Any = None

    @cached_property
    def subject(self) -> Any:
        return get_object_or_404(self.page.visible(self.user), reference=self.kwargs["reference"])

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not self.user.has_perm(self.page.permission):
            raise PermissionDenied
        action: Action = self.action
        self.title = self.confirm_label = action.label
        self.submit_label = _("Preview") if action.effects else action.label
        self.intro, self.done_message = action.intro, action.done_message
        self.is_destructive = action.is_destructive
        try:
            action.require(self.user, self.subject)
            with timezone.override(self.subject.agreement.zone):
                return super().dispatch(request, *args, **kwargs)
        except Refusal as refusal:
            if "or_next" in request.GET and request.method == "GET":
                return self._go_to_next_step(request)
            messages.warning(request, refusal.message)
            return go_to(request, self.subject.get_absolute_url())

    def _go_to_next_step(self, request: HttpRequest) -> HttpResponse:
        """The inbox links to the usual step, without asking each record whether another is due."""
        is_main = self.action.place == "primary"
        for action in self.page.actions.available(self.user, self.subject) if is_main else ():
            if action.place == "primary" and action is not self.action:
                url = address(f"{self.subject.url_name}-{action.name}", self.subject.reference)
                return redirect(f"{url}?{urlencode({'back': request.GET.get('back', '')})}")
        return go_to(request, self.subject.get_absolute_url())

    def is_keyed_in(self) -> bool:
        return is_keying_in(self.user, self.action.transition.permission)

    def edited(self) -> Any:
        return self.subject if self.action.form.edits else None

    def get_form(self, **submitted: Any) -> ActionForm:
        self.action.require_possible_then(self.subject)
        form: ActionForm = self.action.form(subject=self.subject, user=self.user, **submitted)
        given = self.request.GET.lists()
        linked = {name: ", ".join(texts) for name, texts in given if name in form.linkable}
        form.initial = {**form.initial, **linked}
        self.intro = form.intro or self.action.intro
        return form

    def get_context(self) -> dict[str, Any]:
        fee = self.action.fee(self.subject) if self.action.fee else None
        about = {"subject": self.subject, "fee": fee, "back_url": self.subject.get_absolute_url()}
        if self.is_keyed_in():
            about["for_whom"] = self.subject.customer_who_sets(self.action.transition.target)
        return super().get_context() | about

    def perform(self, form: Any) -> str:
        try:
            self.page.actions.perform(self.action, self.user, self.subject, form.cleaned_data)
        except Refusal:
            # The operation was rolled back, but not what it had set on this copy.
            del self.subject
            # Hidden fields say what the user was shown, and they are about to be shown it anew.
            form.data = {**form.data.dict(), **{f.name: f.initial for f in form.hidden_fields()}}
            raise
        # A dialog that was opened from another record's page goes back there.
        back = self.request.GET.get("back", "")
        is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
        return back if is_ours else self.subject.get_absolute_url()


class CorrectionPage(ActionPage, PreviewPage):
    """The dialog of an action that first shows its effects."""

    def preview(self, form: Any) -> list[Phrase]:
        return self.page.actions.effects_of(self.action, self.user, self.subject, form.cleaned_data)


def subject_routes(prefix: str, name: str, page: type[SubjectPage]) -> list[URLPattern]:
    """The detail page, and a page for each of its actions."""
    actions = [
        path(
            f"{prefix}/<reference>/{action.name}/",
            (CorrectionPage if action.effects else ActionPage).as_view(page=page, action=action),
            name=f"{name}-{action.name}",
        )
        for action in page.actions
    ]
    in_bulk = [
        path(
            f"{prefix}/bulk/{action.name}/",
            BulkPage.as_view(page=page, action=action),
            name=f"{name}-bulk-{action.name}",
        )
        for action in page.actions
        if action.in_bulk
    ]
    return [*in_bulk, path(f"{prefix}/<reference>/", page.as_view(), name=name), *actions]


def printout_response(printout: Printout) -> FileResponse:
    return FileResponse(BytesIO(pdf_of(printout)), filename=printout.filename)


def attachment_response(attachment: Attachment) -> FileResponse:
    # Always a download of no particular type, so that an upload never runs as our page.
    return FileResponse(
        attachment.file.open("rb"),
        as_attachment=True,
        filename=attachment.filename,
        content_type="application/octet-stream",
    )


class PrintoutDownload(Page):
    permission = Permission.ENTER

    def get(self, request: HttpRequest, pk: UUID) -> FileResponse:
        return printout_response(get_object_or_404(Printout.visible_to(self.user), pk=pk))


class AttachmentDownload(Page):
    permission = Permission.ENTER

    def get(self, request: HttpRequest, pk: UUID) -> FileResponse:
        return attachment_response(get_object_or_404(Attachment.visible_to(self.user), pk=pk))
