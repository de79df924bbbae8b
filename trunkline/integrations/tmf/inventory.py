"""TMF637. A product is a service, as it is today."""

from datetime import date
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.integrations.tmf import states
from trunkline.integrations.tmf.endpoints import StoredResource
from trunkline.integrations.tmf.orders import item_id
from trunkline.integrations.tmf.queries import Filter, day_in, number_in
from trunkline.integrations.tmf.values import (
    INVENTORY,
    ORDERING,
    agreement_link,
    answers_of,
    characteristics,
    charges,
    day_begins,
    day_ends,
    link,
    parties,
    product_link,
)
from trunkline.orders.models import OrderItem, Service
from trunkline.orders.plans import Effect, Json
from trunkline.orders.services.sites import site_of

_ACTIONS = {Effect.START: "add", Effect.CHANGE: "modify", Effect.END: "delete"}


class InventoryProducts(StoredResource):
    api, name = INVENTORY, "product"
    attributes = (
        *("name", "description", "status", "isBundle", "isCustomerVisible", "productSerialNumber"),
        *("startDate", "terminationDate", "orderDate", "agreement", "relatedParty", "place"),
        *("productOffering", "productSpecification", "productCharacteristic", "productPrice"),
        *("productTerm", "productOrderItem", "productRelationship"),
    )
    filters = {
        "id": Filter("reference"),
        "status": Filter("state"),
        "productSerialNumber": Filter("circuit_id"),
        "productOffering.id": Filter("product_key"),
        "productSpecification.id": Filter("product_key"),
        "startDate": Filter("started_on", day_in),
        "terminationDate": Filter("ended_on", day_in),
        "agreement.id": Filter("agreement", number_in),
        "relatedParty.id": Filter("agreement__customer", number_in),
    }

    def visible(self, user: User) -> QuerySet[Service]:
        return Service.visible_to(user)

    def prepared(self, rows: QuerySet[Service]) -> QuerySet[Service]:
        items = OrderItem.objects.exclude(order__placed_at=None).select_related("order__sent_with")
        return (
            rows.annotate(state=states.state_by(states.product_in(rows)))
            .select_related("agreement__customer", "agreement__provider", "parent")
            .prefetch_related("versions__price_list", Prefetch("order_items", items))
        )

    def shown(self, records: list[Any]) -> list[Json]:
        return [self._of(service) for service in records]

    def _of(self, service: Any) -> Json:
        agreement = service.agreement
        version = service.version_on(agreement.today)
        # An earlier owner's terms and orders are not the present one's business.
        version = version if version.agreement_id == agreement.pk else service.version_on(date.max)
        items = [
            each for each in service.order_items.all() if each.order.agreement_id == agreement.pk
        ]
        lines = version.as_paid_on(agreement.today).lines
        site, until = site_of(version.specification), day_ends(service.committed_until, agreement)
        whole = service.parent and link(self.api, self.name, service.parent)
        return {
            **link(self.api, self.name, service.reference),
            "name": service.label,
            "description": service.heading,
            "status": service.state,
            "isBundle": False,
            "isCustomerVisible": True,
            "productSerialNumber": service.circuit_id,
            "orderDate": items[0].order.placed_at if items else None,
            "startDate": day_begins(service.started_on, agreement),
            "terminationDate": day_ends(service.ended_on, agreement),
            "agreement": [agreement_link(agreement)],
            "relatedParty": parties(agreement),
            "place": [{"role": "site", "name": site}] if site else None,
            "productOffering": product_link("productOffering", service.product_key),
            "productSpecification": product_link("productSpecification", service.product_key),
            "productCharacteristic": characteristics(
                answers_of(service.product_key, version.specification)
            ),
            "productPrice": charges(
                (e for e in lines if e.recurrence != "one_off"), service.currency
            ),
            "productTerm": [{"name": _("Commitment"), "validFor": {"endDateTime": until}}]
            if until
            else None,
            "productOrderItem": [_ordered_by(item) for item in items],
            "productRelationship": [{"relationshipType": "isPartOf", "product": whole}]
            if whole
            else None,
            "@type": "Product",
        }


def _ordered_by(item: OrderItem) -> Json:
    order = link(ORDERING, "productOrder", item.order.sent_with or item.order)
    return {
        "productOrderId": order["id"],
        "productOrderHref": order["href"],
        "orderItemId": item_id(item.order),
        "orderItemAction": _ACTIONS[Effect(item.effect)],
    }
