import json
from collections.abc import Callable
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import User
from trunkline.core.errors import Refusal
from trunkline.integrations.models import Delivery, Webhook
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import ListPage, Page
from trunkline.web.tables import LinkColumn, StatusColumn, Table, UtcColumn


def deliveries_for(user: User) -> QuerySet[Delivery]:
    return Delivery.visible_to(user).select_related("webhook__customer", "webhook__provider")


class DeliveryFilters(SearchFilterSet):
    search_in = ("reference", "event_type", "message_id")
    webhook = django_filters.ModelChoiceFilter(
        label=_("Webhook"),
        queryset=lambda request: (
            Webhook.visible_to(request.user) if request else Webhook.objects.none()
        ),
        empty_label=_("Any"),
    )
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Delivery.Status.choices, empty_label=_("Any")
    )


class DeliveryTable(Table):
    event_type = LinkColumn(_("Event"))
    reference = tables.Column(_("About"))
    created_at = UtcColumn(_("When (UTC)"))
    webhook = tables.Column(_("Webhook"), order_by="webhook__name")
    customer = tables.Column(_("Whose"), "webhook__owner", order_by="webhook__customer__name")
    status = StatusColumn(_("Status"))
    next_attempt_at = UtcColumn(_("Next attempt (UTC)"))


class DeliveriesPage(ListPage):
    permission = Webhook.kept_by
    title = _("Webhook log")
    intro = _("Every event of the last 30 days, and how its delivery went.")
    table_class = DeliveryTable
    filterset_class = DeliveryFilters

    def get_queryset(self) -> QuerySet[Delivery]:
        return deliveries_for(self.user).defer("body")


class DeliveryPage(Page):
    permission = Webhook.kept_by

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        delivery = get_object_or_404(deliveries_for(self.user), pk=pk)
        body = json.dumps(json.loads(delivery.body), indent=2, ensure_ascii=False)
        return render(request, "integrations/delivery.html", {"delivery": delivery, "body": body})


class Button(Page):
    """A page that runs one operation at one click. It leads to what that returns, or else back."""

    permission = Webhook.kept_by
    model: Any = None
    operation: Callable[..., Any] | None = None
    done_message: StrOrPromise = ""

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        record = get_object_or_404(self.model.visible_to(self.user), pk=pk)
        assert self.operation is not None
        try:
            result = self.operation(actor=self.user, **{self.model._meta.model_name: record})
        except Refusal as refusal:
            messages.warning(request, refusal.message)
            return redirect(record)
        messages.success(request, self.done_message)
        return redirect(result or record)
