"""TMF622, reading. A product order is one of our orders, and each that was sent with it an item."""

from typing import Any

from django.db.models import Prefetch, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.activity.models import Entry
from trunkline.core.money import ZERO, total
from trunkline.integrations.tmf import states
from trunkline.integrations.tmf.catalog import action_of
from trunkline.integrations.tmf.endpoints import StoredResource
from trunkline.integrations.tmf.queries import Filter, day_in, label_or, number_in, time_in
from trunkline.integrations.tmf.values import (
    INVENTORY,
    ORDERING,
    agreement_link,
    characteristics,
    charge,
    charges,
    day_begins,
    day_ends,
    link,
    notes_on,
    parties,
    product_link,
)
from trunkline.orders.models import Order
from trunkline.orders.ordering.models import STANDING
from trunkline.orders.plans import Json
from trunkline.orders.services.changes import SERVICE_FIELD

# What a request says of the order, which is kept and shown back.
ORDER_LABELS = (
    *("description", "category", "priority"),
    *("requestedStartDate", "requestedCompletionDate"),
)
ITEM_LABEL, CANCELLATION_LABEL = "productOrderItem", "requestedCancellationDate"


def _with_state(orders: QuerySet[Order]) -> QuerySet[Order]:
    return orders.annotate(item_state=states.state_by(states.ORDER_ITEM))


def members_of(order: Order) -> list[Any]:
    return [order, *order.companions.all()]


class ProductOrders(StoredResource):
    api, name = ORDERING, "productOrder"
    attributes = (
        *("externalId", "state", "orderDate", "expectedCompletionDate", "completionDate"),
        *("cancellationDate", "cancellationReason", "agreement", "relatedParty", "note"),
        *("orderTotalPrice", "productOrderItem", *ORDER_LABELS),
    )
    filters = {
        "id": Filter("reference"),
        "externalId": Filter("customer_reference"),
        "state": Filter("state"),
        "orderDate": Filter("placed_at", time_in),
        "expectedCompletionDate": Filter("due_on", day_in),
        "completionDate": Filter("delivered_on", day_in),
        "agreement.id": Filter("agreement", number_in),
        "relatedParty.id": Filter("agreement__customer", number_in),
        **{name: Filter(f"label_{name}") for name in ORDER_LABELS[:3]},
    }

    def visible(self, user: User) -> QuerySet[Order]:
        return Order.visible_to(user)

    def prepared(self, rows: QuerySet[Order]) -> QuerySet[Order]:
        """Not a draft or a quote, unless it was meant as an order and needed approval."""
        firsts = rows.filter(Q(placed_at__isnull=False) | ~Q(approval=""), sent_with=None)
        companions = _with_state(Order.objects.order_by("pk")).select_related("agreement")
        return (
            _with_state(firsts)
            .annotate(state=states.state_by(states.whole_order()))
            .alias(**{f"label_{name}": label_or(name) for name in ORDER_LABELS})
            .select_related("agreement__customer", "agreement__provider")
            .prefetch_related(
                Prefetch("companions", companions), "items__service", "companions__items__service"
            )
        )

    def shown(self, records: list[Any]) -> list[Json]:
        notes = notes_on(member for order in records for member in members_of(order))
        cancellations = _cancellations(records)
        return [self._of(order, notes, cancellations.get(order.reference)) for order in records]

    def _of(self, order: Any, notes: dict[str, list[Json]], cancellation: Entry | None) -> Json:
        members, agreement = members_of(order), order.agreement
        due = [day for each in members if (day := each.due_on or each.effective_on)]
        done = [each.delivered_on for each in members if each.delivered_on]
        is_done = order.state in ("completed", "partial")
        return {
            **link(self.api, self.name, order.reference),
            "externalId": order.customer_reference,
            "description": order.label,
            **{name: text for name, text in order.customer_labels.items() if name in ORDER_LABELS},
            "state": order.state,
            "orderDate": order.placed_at or order.created_at,
            "expectedCompletionDate": day_ends(max(due, default=None), agreement),
            "completionDate": day_begins(max(done), agreement) if is_done else None,
            "cancellationDate": cancellation and cancellation.recorded_at,
            "cancellationReason": cancellation and cancellation.remark,
            "agreement": [agreement_link(agreement)],
            "relatedParty": parties(agreement),
            "note": [note for each in members for note in notes[each.reference]],
            "orderTotalPrice": _totals(members),
            "productOrderItem": [_item(each) for each in members],
            "@type": "ProductOrder",
        }


def _cancellations(orders: list[Any]) -> dict[str, Entry]:
    cancelled = {each.reference: each.status for each in orders if each.state == "cancelled"}
    entries = Entry.objects.filter(subject_reference__in=cancelled).order_by("-pk")
    return {
        entry.subject_reference: entry
        for entry in entries
        if entry.subject_status == cancelled[entry.subject_reference]
    }


def _totals(members: list[Order]) -> list[Json]:
    """Of what stands. A cancelled order costs only its fee."""
    live = [each for each in members if each.status in STANDING or each.awaits_approval]
    currency, fee = members[0].currency, total(each.cancellation_fee or ZERO for each in members)
    one_off, monthly = (
        total(getattr(e, name) or ZERO for e in live) for name in ("one_off", "monthly")
    )
    return [
        charge(_("One-off"), "one_off", one_off, currency),
        charge(_("Monthly"), "monthly", monthly, currency),
        *([charge(_("Cancellation fee"), "one_off", fee, currency)] if fee else []),
    ]


def item_id(order: Order) -> str:
    return order.customer_labels.get(ITEM_LABEL, "1")


def _item(order: Any) -> Json:
    items = list(order.items.all())
    services = [link(INVENTORY, "product", each.service) for each in items if each.service]
    asked = {
        name: value
        for name, value in order.answers.items()
        if name not in (SERVICE_FIELD, "services")
    }
    months = max((each.commitment_months for each in items), default=0)
    return {
        "id": item_id(order),
        "action": action_of(order.product),
        "state": order.item_state,
        "quantity": 1,
        "productOffering": product_link("productOffering", order.product_key),
        "product": {
            **(services[0] if services else {}),
            "name": order.label,
            "productCharacteristic": characteristics(asked),
            "product": services[1:] or None,
        },
        "itemPrice": charges(order.lines, order.currency),
        "itemTerm": [{"duration": {"amount": months, "units": "month"}}] if months else None,
    }


class OrderCancellations(ProductOrders):
    """Cancelling is done at once, so each cancelled order stands for its own task."""

    name = "cancelProductOrder"
    attributes = (  # type: ignore[assignment]
        *("productOrder", "state", "cancellationReason"),
        *("effectiveCancellationDate", CANCELLATION_LABEL),
    )
    filters = {
        "id": Filter("reference"),
        "productOrder.id": Filter("reference"),
        "state": Filter("state", {"done": "cancelled"}.get),
    }

    def prepared(self, rows: QuerySet[Order]) -> QuerySet[Order]:
        return super().prepared(rows).filter(Q(state="cancelled"))

    def shown(self, records: list[Any]) -> list[Json]:
        return [
            {
                **link(self.api, self.name, order.reference),
                "productOrder": link(self.api, ProductOrders.name, order.reference),
                "state": "done",
                "cancellationReason": whole["cancellationReason"],
                "effectiveCancellationDate": whole["cancellationDate"],
                CANCELLATION_LABEL: order.customer_labels.get(CANCELLATION_LABEL),
                "@type": "CancelProductOrder",
            }
            for order, whole in zip(records, super().shown(records), strict=True)
        ]
