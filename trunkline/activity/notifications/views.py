from datetime import datetime
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.roles import Permission
from trunkline.activity.models import Notification
from trunkline.activity.models.notifications import Channel
from trunkline.activity.notifications.forms import PreferencesForm
from trunkline.activity.notifications.operations import mark_read, set_preferences
from trunkline.activity.topics import Topic
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, ListPage, Page
from trunkline.web.tables import LinkColumn, MomentColumn, Table


class NotificationFilters(SearchFilterSet):
    search_in = ("reference", "customer__name")
    topic = django_filters.ChoiceFilter(
        label=_("About"), choices=Topic.choices, empty_label=_("Anything")
    )
    state = django_filters.ChoiceFilter(
        label=_("Read"),
        choices=[("unread", _("Unread")), ("read", _("Read"))],
        empty_label=_("Read or not"),
        method="in_state",
    )

    def in_state(self, rows: QuerySet[Notification], name: str, state: str) -> QuerySet[Any]:
        return rows.filter(is_read=state == "read")


class _ProvidersMomentColumn(MomentColumn):
    def value(self, value: datetime, record: Notification) -> datetime:
        return value.astimezone(record.provider.zone)


class NotificationTable(Table):
    created_at = _ProvidersMomentColumn(_("When"))
    reference = LinkColumn(_("About"))
    customer = tables.Column(_("Customer"), order_by="customer__name")
    sentence = tables.Column(_("What happened"), orderable=False)

    def render_sentence(self, record: Notification) -> str:
        if record.is_read:
            return str(record.sentence)
        badge = format_html(
            '<span class="badge tone-blue me-1">{}</span>', pgettext_lazy("notification", "New")
        )
        return format_html("{} <strong>{}</strong>", badge, record.sentence)

    def value_sentence(self, record: Notification) -> str:
        return str(record.sentence)


class NotificationsPage(ListPage):
    permission = Permission.ENTER
    template_name = "activity/notifications.html"
    title = _("Notifications")
    empty_text = _("There is no news for you.")
    table_class = NotificationTable
    filterset_class = NotificationFilters

    def get_queryset(self) -> QuerySet[Notification]:
        return Notification.visible_to(self.user).select_related("provider", "customer")


class OpenNotification(Page):
    permission = Permission.ENTER

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        notification = get_object_or_404(Notification.visible_to(self.user), pk=pk)
        mark_read(actor=self.user, reference=notification.reference)
        return redirect(notification.path)


class MarkAllRead(Page):
    permission = Permission.ENTER

    def post(self, request: HttpRequest) -> HttpResponse:
        mark_read(actor=self.user)
        return redirect("notification-list")


class PreferencesPage(FormPage):
    permission = Permission.ENTER
    template_name = "activity/preferences.html"
    title = _("Choose your notifications")
    intro = _(
        "Yours are the things that you ordered, reported or were assigned."
        " Whatever you choose, your company’s own address gets its mail."
    )

    def get_form(self, **submitted: Any) -> PreferencesForm:
        return PreferencesForm(user=self.user, **submitted)

    def get_context(self) -> dict[str, Any]:
        return {"channels": Channel.labels, "back_url": reverse("notification-list")}

    def perform(self, form: PreferencesForm) -> str:
        set_preferences(actor=self.user, choices=form.cleaned_data)
        return reverse("notification-list")
