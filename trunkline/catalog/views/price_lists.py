from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.queries import offer_keys_in_use, revisions
from trunkline.accounts.roles import Permission
from trunkline.catalog import operations, queries
from trunkline.catalog.files import price_list_download
from trunkline.catalog.forms import CopyForm, GridForm, PublishForm
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import earliest_start
from trunkline.catalog.tables import PriceListFilters, PriceListTable
from trunkline.catalog.tariff import Grid
from trunkline.core.periods import DAY, Span
from trunkline.imports.importers import import_link
from trunkline.web.pages import FormPage, ListPage, Page


class PriceListsPage(ListPage):
    permission = Permission.VIEW
    title = _("Price lists")
    intro = _("Prices and service-level tables. A published version never changes.")
    table_class = PriceListTable
    filterset_class = PriceListFilters
    links = (import_link("price_list", Permission.ADMINISTER),)

    def get_queryset(self) -> QuerySet[PriceList]:
        lists = PriceList.visible_to(self.user).select_related("provider")
        return lists.filter(offer_key__in=offer_keys_in_use())


class AboutPriceList(Page):
    @cached_property
    def price_list(self) -> PriceList:
        return get_object_or_404(PriceList.visible_to(self.user), pk=self.kwargs["pk"])

    def frame_context(self) -> dict[str, object]:
        changes = queries.changes(self.price_list)
        return {
            "price_list": self.price_list,
            "grids": list(self.price_list.layout.grids.values()),
            "changes": changes,
            "changed_tables": {change.table for change in changes},
            "findings": queries.findings(self.price_list) if self.price_list.is_draft else [],
            "back_url": self.price_list.get_absolute_url(),
        }


class PriceListPage(AboutPriceList):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        if page := self.price_list.layout.page_of_version:
            return redirect(page, pk)
        context = self.frame_context() | {"revisions": revisions(self.price_list)}
        if self.price_list.is_draft:
            context["bundled"] = getattr(self.price_list, "bundled_version", None)
        else:
            context["additions"] = queries.additions(self.price_list)
        return render(request, "catalog/price_list.html", context)


class PriceListExport(AboutPriceList):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, pk: int, file_format: str) -> HttpResponseBase:
        return price_list_download(self.price_list, file_format)


class GridPage(AboutPriceList, FormPage):
    permission = Permission.VIEW
    template_name = "catalog/grid.html"

    @cached_property
    def grid(self) -> Grid:
        if grid := self.price_list.layout.grids.get(self.kwargs["table"]):
            return grid
        raise Http404

    def edited(self) -> PriceList | None:
        return self.price_list if self.price_list.is_draft else None

    def saved_fields(self, form: GridForm) -> list[str]:
        return form.changed_data

    def get_form(self, **submitted: Any) -> GridForm:
        source = self.price_list.copied_from
        before = queries.tariff_of(source) if source else None
        return GridForm(self.grid, queries.tariff_of(self.price_list), before, **submitted)

    def get_context(self) -> dict[str, Any]:
        return self.frame_context() | {"grid": self.grid}

    def perform(self, form: GridForm) -> str:
        operations.set_figures(
            actor=self.user,
            price_list=self.price_list,
            grid=self.grid,
            figures=form.changed_figures(),
        )
        pages = {"publish": "price-list-publish", "overview": "price-list"}
        page = pages.get(self.request.POST.get("then", ""))
        return reverse(page, args=[self.price_list.pk]) if page else self.request.path


class CopyPage(AboutPriceList, FormPage):
    permission = Permission.ADMINISTER
    title = submit_label = _("Copy to a draft")
    done_message = _("Here is your draft. Choose a table to edit.")

    def get_form(self, **submitted: Any) -> CopyForm:
        return CopyForm(**submitted)

    def get_context(self) -> dict[str, Any]:
        return {"back_url": self.price_list.get_absolute_url()}

    def perform(self, form: CopyForm) -> str:
        draft = operations.copy_to_draft(
            actor=self.user, price_list=self.price_list, **form.cleaned_data
        )
        return draft.get_absolute_url()


class PublishPage(AboutPriceList, FormPage):
    permission = Permission.ADMINISTER
    template_name = "catalog/publish.html"
    title = submit_label = _("Publish")
    intro = _("Once published, this version can never be changed.")
    done_message = _("The price list is published.")

    def get_form(self, **submitted: Any) -> PublishForm:
        earliest = earliest_start(self.price_list)
        day = Span.period_of(earliest).last + DAY
        if bundled := getattr(self.price_list, "bundled_version", None):
            day = max(bundled.dated, earliest)
        return PublishForm(initial={"valid_from": day}, **submitted)

    def get_context(self) -> dict[str, Any]:
        return self.frame_context()

    def perform(self, form: PublishForm) -> str:
        operations.publish(actor=self.user, price_list=self.price_list, **form.cleaned_data)
        return self.price_list.get_absolute_url()


class DiscardPage(AboutPriceList, FormPage):
    permission = Permission.ADMINISTER
    title = submit_label = _("Discard the draft")
    intro = _("Its changes will be lost.")
    done_message = _("The draft is discarded.")
    is_destructive = True

    def get_context(self) -> dict[str, Any]:
        return {"back_url": self.price_list.get_absolute_url()}

    def perform(self, form: Any) -> str:
        operations.discard(actor=self.user, price_list=self.price_list)
        return reverse("price-list-list")
