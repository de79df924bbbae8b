"""TMF620. Each product that can be ordered is an offering, with a specification of its own."""

from collections.abc import Iterator
from typing import Any

from django import forms

from trunkline.accounts.models import User
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.queries import agreements_in_force, offers_of
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import in_force_for
from trunkline.core.calendars import start_of
from trunkline.integrations.tmf.endpoints import ListedResource
from trunkline.integrations.tmf.prices import price_links
from trunkline.integrations.tmf.values import CATALOG, link, product_link
from trunkline.orders.ordering.editor import OrderEditor
from trunkline.orders.ordering.places import blank_form
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable, products_of
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.services.changes import SERVICE_FIELD
from trunkline.web.forms import WordsField
from trunkline.web.schema_forms import SchemaForm

_VALUE_TYPES: dict[type, str] = {
    forms.BooleanField: "boolean",
    forms.IntegerField: "integer",
    forms.DecimalField: "decimal",
    forms.DateField: "date",
    forms.MultipleChoiceField: "array",
    WordsField: "array",
}


def _on_sale(user: User) -> Iterator[tuple[Orderable, Json]]:
    """Each with what its offering and its specification both say."""
    in_force = PriceList.objects.filter(pk__in=in_force_for(user))
    versions = {each.offer_key: each for each in in_force.order_by("valid_from")}
    for offer in (each for each in offers_of(user) if each.key in versions):
        price_list = versions[offer.key]
        since = start_of(price_list.valid_from or price_list.today, offer.region.zone)
        for product in products_of(offer.key):
            yield (
                product,
                {
                    "name": product.name,
                    "description": product.summary,
                    "version": str(price_list.pk),
                    "isBundle": False,
                    "lifecycleStatus": "Launched",
                    "lastUpdate": since,
                    "validFor": {"startDateTime": since},
                },
            )


_COMMON = (
    "name",
    "description",
    "version",
    "isBundle",
    "lifecycleStatus",
    "lastUpdate",
    "validFor",
)
_FILTERS = ("id", "href", "name", "description", "version", "isBundle", "lifecycleStatus")


class ProductOfferings(ListedResource):
    api, name = CATALOG, "productOffering"
    attributes = (
        *_COMMON,
        "isSellable",
        "category",
        "productSpecification",
        "productOfferingPrice",
    )
    filters = (*_FILTERS, "isSellable", "category.id", "productSpecification.id")

    def every(self, user: User) -> Iterator[Json]:
        prices_of = price_links(user)
        for product, common in _on_sale(user):
            offer = OFFERS[product.key.partition(".")[0]]
            yield {
                **link(self.api, self.name, product.key),
                **common,
                "isSellable": True,
                "category": [
                    {"id": offer.key, "name": offer.name},
                    {"id": action_of(product), "name": product.kind.label},
                ],
                "productSpecification": product_link("productSpecification", product.key),
                "productOfferingPrice": prices_of(product),
                "@type": "ProductOffering",
            }


def action_of(product: Orderable) -> str:
    """That of the order items for which it can be named."""
    if product.kind is OrderKind.TERMINATION:
        return "delete"
    return "modify" if product.acts_on or product.lists else "add"


class ProductSpecifications(ListedResource):
    api, name = CATALOG, "productSpecification"
    attributes = (*_COMMON, "productSpecCharacteristic")
    filters = _FILTERS

    def every(self, user: User) -> Iterator[Json]:
        theirs = agreements_in_force(user) if user.customer_id else []
        for product, common in _on_sale(user):
            own = [each for each in theirs if product.key.startswith(f"{each.offer_key}.")]
            is_known = len(own) == 1 and action_of(product) == "add"
            # The order form has the menus that depend on the customer, such as their own ports.
            form = OrderEditor(own[0], product).form() if is_known else blank_form(product)
            yield {
                **link(self.api, self.name, product.key),
                **common,
                "productSpecCharacteristic": [
                    _characteristic(form, path, field)
                    for path, field in form.fields.items()
                    if path not in (SERVICE_FIELD, "services")
                ],
                "@type": "ProductSpecification",
            }


def _characteristic(form: SchemaForm, path: str, field: Any) -> Json:
    value_type = _VALUE_TYPES.get(type(field), "string")
    choices = [value for value, _label in getattr(field, "choices", ()) if value != ""]
    if choices and isinstance(field, forms.TypedChoiceField):
        choices = [field.coerce(str(value)) for value in choices]
        value_type = {bool: "boolean", int: "integer"}.get(type(choices[0]), "string")
    return {
        "id": path,
        "name": path,
        "description": f"{form.full_label(path)}. {field.help_text}".strip(),
        "valueType": value_type,
        "configurable": True,
        "minCardinality": int("aria-required" in field.widget.attrs),
        "maxCardinality": 1,
        "productSpecCharacteristicValue": [
            {"value": value, "valueType": value_type, "isDefault": value == field.initial}
            for value in choices
        ],
    }
