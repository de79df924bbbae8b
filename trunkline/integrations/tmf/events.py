"""The Forum's events. Each holds its record as it is when the job runs."""

from typing import Any, NamedTuple
from uuid import uuid4

import simplejson
from django.conf import settings
from django.utils import translation
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy

from trunkline.activity.events import subscribe
from trunkline.activity.models import Entry
from trunkline.activity.topics import Topic
from trunkline.billing.documents.models import Document
from trunkline.core import clock
from trunkline.infrastructure.locking import lock
from trunkline.integrations.models import Webhook
from trunkline.integrations.tmf.bills import CustomerBills
from trunkline.integrations.tmf.endpoints import StoredResource
from trunkline.integrations.tmf.inventory import InventoryProducts
from trunkline.integrations.tmf.orders import ProductOrders
from trunkline.integrations.tmf.tickets import TroubleTickets
from trunkline.integrations.tmf.values import as_json
from trunkline.integrations.webhooks.announcing import ListenerHasNews, queue_body
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.models import EDITABLE
from trunkline.orders.plans import Json
from trunkline.sla.models import Ticket


class EventFeed(NamedTuple):
    """The events of one API. `state` is the attribute whose change has an event of its own."""

    resource: StoredResource
    model: Any
    topic: Topic
    state: str
    tells_of_attributes: bool = True

    def event_type(self, change: str) -> str:
        return f"{capfirst(self.resource.name)}{change}Event"

    @property
    def state_change(self) -> str:
        # TMF621 alone calls it a status.
        return "StatusChange" if self.model is Ticket else "StateChange"

    @property
    def event_types(self) -> list[str]:
        changes = [
            "Create",
            self.state_change,
            *["AttributeValueChange"] * self.tells_of_attributes,
        ]
        return [self.event_type(each) for each in changes]


FEEDS = {
    feed.resource.api: feed
    for feed in (
        EventFeed(ProductOrders(), Order, Topic.ORDER, "state"),
        EventFeed(InventoryProducts(), Service, Topic.SERVICE, "status"),
        EventFeed(TroubleTickets(), Ticket, Topic.TICKET, "status"),
        EventFeed(CustomerBills(), Document, Topic.BILLING, "state", tells_of_attributes=False),
    )
}


def feed_of(webhook: Webhook) -> EventFeed:
    return next(each for each in FEEDS.values() if webhook.forum_events[0] in each.event_types)


@subscribe(ListenerHasNews, gettext_lazy("Call a webhook"), name="integrations.tell_listener")
def tell_listener(event: ListenerHasNews) -> None:
    webhook, entry = Webhook.objects.get(pk=event.webhook_id), Entry.objects.get(pk=event.entry_id)
    lock(webhook)
    if not (
        webhook.forum_events and (record := _record_of(feed := feed_of(webhook), entry, webhook))
    ):
        return
    with translation.override(settings.LANGUAGE_CODE):
        resource = simplejson.loads(as_json(feed.resource.shown([record])[0]), use_decimal=True)
    change = _change(feed, webhook, entry, resource)
    if change and (event_type := feed.event_type(change)) in webhook.forum_events:
        body = {
            "eventId": str(uuid4()),
            "eventTime": entry.recorded_at,
            "eventType": event_type,
            "event": {feed.resource.name: resource},
        }
        queue_body(webhook, event_type, record.reference, as_json(body), clock.now())


def _record_of(feed: EventFeed, entry: Entry, webhook: Webhook) -> Any:
    """None if it is another kind of record, or has passed to another customer since."""
    named = feed.model.objects.filter(reference=entry.subject_reference)
    if feed.model is Order and (first := named.values_list("sent_with", flat=True).first()):
        named = Order.objects.filter(pk=first)
    record = feed.resource.prepared(named).first()
    is_theirs = record and (
        record.customer.pk == webhook.customer_id
        or record.agreement.provider_id == webhook.provider_id
    )
    return record if is_theirs else None


def _change(feed: EventFeed, webhook: Webhook, entry: Entry, resource: Json) -> str:
    """Against what this listener was last told. Empty if that still holds."""
    last = (
        webhook.deliveries.filter(reference=resource["id"]).values_list("body", flat=True).first()
    )
    if last is None:
        return "Create" if _is_first_news(entry) else feed.state_change
    told = simplejson.loads(last, use_decimal=True)["event"][feed.resource.name]
    if told[feed.state] != resource[feed.state]:
        return feed.state_change
    return (
        ""
        if told | {"lastUpdate": None} == resource | {"lastUpdate": None}
        else "AttributeValueChange"
    )


def _is_first_news(entry: Entry) -> bool:
    earlier = Entry.objects.filter(subject_reference=entry.subject_reference, pk__lt=entry.pk)
    return not earlier.filter(is_private=False).exclude(subject_status__in=EDITABLE).exists()
