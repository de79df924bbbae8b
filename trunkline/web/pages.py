"""The frames that pages share: a list, and a form that calls an operation."""

import hashlib
from collections.abc import Collection
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django.views import View
from django_htmx.http import HttpResponseClientRedirect
from django_stubs_ext import StrOrPromise
from django_tables2 import RequestConfig

from trunkline.core.errors import Refusal
from trunkline.infrastructure.locking import lock
from trunkline.spreadsheets.writing import csv_download, xlsx_download
from trunkline.web.addresses import address
from trunkline.web.conflicts import Shown
from trunkline.web.filters import SearchFilterSet
from trunkline.web.forms import show_refusal
from trunkline.web.listing import Listing
from trunkline.web.tables import Table

PAGE_SIZE = 50


@dataclass(frozen=True)
class Link:
    """A button or menu entry, shown to those who have `permission`."""

    label: StrOrPromise
    url_name: str
    permission: str
    icon: str = "plus"
    args: tuple[str, ...] = ()

    @property
    def url(self) -> str:
        return reverse(self.url_name, args=self.args) if self.args else address(self.url_name)

    def is_for(self, user: Any) -> bool:
        return bool(user.has_perm(self.permission))


@dataclass(frozen=True)
class CustomersLink(Link):
    """A link for a customer's people only. Staff have that page in another place, or none."""

    def is_for(self, user: Any) -> bool:
        return user.customer_id is not None and super().is_for(user)


def is_htmx(request: HttpRequest) -> bool:
    return bool(getattr(request, "htmx", False))


def go_to(request: HttpRequest, url: str) -> HttpResponse:
    """Redirect the whole window, also when the request came from a dialog."""
    return HttpResponseClientRedirect(url) if is_htmx(request) else redirect(url)


class Page(View):
    """The base of every page. Every page names the permission that it needs."""

    permission: ClassVar[str]

    @property
    def user(self) -> Any:
        return self.request.user

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.has_perm(self.permission):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)


class ListPage(Page):
    """A page with a list to search, filter, sort, add up and export, all kept in the URL.

    Besides its own filters it has the `STANDARD_FILTERS` that suit its rows. Each link of
    `for_ticked` is given the references of the ticked rows, in the parameter `ticked_as`.
    """

    template_name = "core/list.html"
    title: StrOrPromise
    intro: StrOrPromise = ""
    empty_text: StrOrPromise = _("Nothing here yet.")
    table_class: type[Table]
    filterset_class: type[SearchFilterSet]
    links: tuple[Link, ...] = ()
    for_ticked: tuple[Link, ...] = ()
    ticked_as = "records"
    refresh_seconds = 0
    # Whether its template has a part `#summary`, to be replaced together with the rows.
    has_summary = False

    def get_queryset(self) -> QuerySet[Any]:
        raise NotImplementedError

    def further_columns(self, is_export: bool) -> list[tuple[str, Any]]:
        """Those that depend on the installation or on the user, each with its name."""
        return []

    def links_for_ticked(self) -> list[Link]:
        return [link for link in self.for_ticked if link.is_for(self.user)]

    def get(self, request: HttpRequest, **kwargs: object) -> HttpResponseBase:
        listing = self.listing = Listing(self, request)
        export = request.GET.get("export")
        table = listing.table
        RequestConfig(request, paginate=not export and {"per_page": PAGE_SIZE}).configure(table)
        if export == "csv":
            return csv_download(slugify(str(self.title)), table.exported())
        if export:
            return xlsx_download(slugify(str(self.title)), listing.sheets())
        context = {
            "view": self,
            "listing": listing,
            "table": table,
            "filters": listing.filterset.form,
            "is_filtered": listing.is_filtered,
            "links": [link for link in self.links if link.is_for(self.user)],
        }
        return render(request, self.template_name, context)


class FormPage(Page):
    """A form whose answers go to one operation. It opens as a dialog or as a page of its own."""

    template_name = "core/form_page.html"
    title: StrOrPromise
    intro: StrOrPromise = ""
    submit_label: StrOrPromise = _("Save")
    done_message: StrOrPromise = _("Saved.")
    is_destructive = False

    def edited(self) -> Model | None:
        """The record whose values the form starts from, if saving replaces them."""
        return None

    def saved_fields(self, form: Any) -> Collection[str] | None:
        """For a form that saves only some of its fields, and so conflicts only in those."""
        return None

    def get_form(self, **submitted: Any) -> forms.BaseForm:
        """`submitted` is empty, or the request's `data` and `files`."""
        return forms.Form(**submitted)

    def perform(self, form: Any) -> str:
        """Call the operation, and return the address to go to next."""
        raise NotImplementedError

    def get_context(self) -> dict[str, Any]:
        return {}

    def get(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        form = self.get_form()
        return self._show(form, Shown(form) if self.edited() else None)

    def post(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        # Read first, so that no lock waits for a slow upload.
        submitted, record, shown = (
            {"data": request.POST, "files": request.FILES},
            self.edited(),
            None,
        )
        with transaction.atomic() if record else nullcontext():
            if record:
                lock(record)
                shown = Shown(self.get_form(), data=request.POST)
            form = self.get_form(**submitted)
            if next_url := self._save(form, shown):
                messages.success(request, self.done_message)
                return go_to(request, next_url)
        return self._show(form, shown)

    def _save(self, form: forms.BaseForm, shown: Shown | None) -> str | None:
        if not form.is_valid():
            return None
        try:
            if shown:
                shown.check(self.saved_fields(form))
            return self._perform(form)
        except Refusal as refusal:
            show_refusal(form, refusal)
            return None

    def _perform(self, form: forms.BaseForm) -> str:
        return self.perform(form)

    def _show(self, form: forms.BaseForm, shown: Shown | None = None) -> HttpResponse:
        frame = "core/dialog.html" if is_htmx(self.request) else "core/narrow.html"
        context = {"view": self, "form": form, "frame": frame, "shown": shown or ""}
        return render(self.request, self.template_name, context | self.get_context())


class PreviewPage(FormPage):
    """A form that first shows what it would do, and does it only if that is still the same.

    Its template gets the `preview`, and sends `previewed` back in a hidden field.
    """

    submit_label: StrOrPromise = _("Preview")
    confirm_label: StrOrPromise
    _previewed: tuple[object, str] = (None, "")

    def preview(self, form: Any) -> object:
        """What would happen. Its `repr` must tell one outcome from another."""
        raise NotImplementedError

    def get_context(self) -> dict[str, Any]:
        return dict(zip(("preview", "previewed"), self._previewed, strict=True))

    def _save(self, form: forms.BaseForm, shown: Shown | None) -> str | None:
        if not form.is_valid():
            return None
        try:
            with transaction.atomic():
                preview = self.preview(form)
                asked = [(name, form[name].value()) for name in form.fields]
                digest = hashlib.sha256(repr((asked, preview)).encode()).hexdigest()
                if digest == self.request.POST.get("previewed"):
                    return self._perform(form)
        except Refusal as refusal:
            show_refusal(form, refusal)
            return None
        self._previewed, self.submit_label = (preview, digest), self.confirm_label
        return None
