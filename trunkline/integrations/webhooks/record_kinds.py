"""Webhooks and allowed networks as master data."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.activity.topics import Topic
from trunkline.infrastructure.encryption.keys import UnreadableSecret
from trunkline.integrations.models import AllowedNetwork, Delivery, Webhook
from trunkline.integrations.webhooks.operations import save_webhook, secret_of
from trunkline.web.tables import FlagColumn, LinkColumn, Table

DELIVERIES_SHOWN = 8


class WebhookForm(RecordForm):
    topics = forms.MultipleChoiceField(
        label=_("Events about"),
        choices=Topic.choices,
        initial=[each.value for each in (Topic.ORDER, Topic.TICKET, Topic.PENALTY, Topic.BILLING)],
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = Webhook
        fields = ["name", "address", "topics", "is_active"]

    def perform(self) -> Webhook:
        return save_webhook(actor=self.user, record=self.instance)


class NewWebhookForm(WebhookForm):
    """The form that adds a webhook.

    Only here is its owner chosen: a webhook's log never passes to another.
    """

    class Meta(WebhookForm.Meta):
        fields = ["customer", "provider", *WebhookForm.Meta.fields]
        help_texts = {"provider": _("In place of a customer. It hears of all its customers.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.customer_id:
            self.fields["customer"].widget = forms.HiddenInput()
            self.initial["customer"] = self.user.customer_id
            del self.fields["provider"]


class WebhookTable(Table):
    name = LinkColumn(_("Name"))
    customer = tables.Column(_("Whose"), accessor="owner", order_by="customer__name")
    address = tables.Column(_("Address"))
    topics = tables.Column(_("Events about"), orderable=False)
    is_active = FlagColumn(_("Switched on"))

    def render_topics(self, value: list[str]) -> str:
        return "; ".join(str(Topic(topic).label) for topic in value)


def _webhook_context(webhook: Webhook, user: User) -> dict[str, object]:
    try:
        secret = secret_of(webhook)
    except UnreadableSecret:
        secret = ""
    return {
        "secret": secret,
        "deliveries": webhook.deliveries.defer("body")[:DELIVERIES_SHOWN],
        "undelivered": webhook.deliveries.filter(status__in=Delivery.UNDELIVERED).count(),
        "is_sending": settings.SEND_WEBHOOKS,
    }


WEBHOOKS = RecordKind(
    name="webhook",
    title=_("Webhooks"),
    intro=_("Each tells a system of yours, with a signed request, whenever something happens."),
    add_label=_("Add a webhook"),
    form=WebhookForm,
    add_form=NewWebhookForm,
    table=WebhookTable,
    search_in=("name", "address", "customer__name"),
    read_permission=Webhook.kept_by,
    related=("customer", "provider"),
    template_name="integrations/webhook.html",
    context=_webhook_context,
)


class AllowedNetworkForm(RecordForm):
    class Meta:
        model = AllowedNetwork
        fields = ["customer", "provider", "network", "port", "reason", "is_active"]


class AllowedNetworkTable(Table):
    network = LinkColumn(_("Network"))
    port = tables.Column(_("Port"), default=_("Any"))
    customer = tables.Column(_("Whose"), accessor="owner", order_by="customer__name")
    reason = tables.Column(_("Reason"))
    is_active = FlagColumn(_("Allowed"))


ALLOWED_NETWORKS = RecordKind(
    name="allowed-network",
    title=_("Allowed networks"),
    intro=_("Webhooks reach only the public internet, and what is allowed here."),
    add_label=_("Allow a network"),
    form=AllowedNetworkForm,
    table=AllowedNetworkTable,
    search_in=("network", "reason", "customer__name"),
    read_permission=Permission.ADMINISTER,
    related=("customer", "provider"),
)
