"""The filter and the column by product, for any list whose rows have one."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.lists.standard import first_path
from trunkline.accounts.models import User
from trunkline.accounts.queries import offers_of
from trunkline.orders.products.registry import PRODUCTS, full_name
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.web.filters import STANDARD_FILTERS, FilteredList, StandardFilter, field_at
from trunkline.web.tables import STANDARD_COLUMNS


def product_name(key: str) -> str:
    """What is only ever a part of another product has no name of its own."""
    product = PRODUCTS.get(key) if key else None
    return str(product.name) if product else str(_("Part of a service"))


def product_field(user: User | None, *, with_changes: bool = True) -> forms.Field:
    offers = {offer.key for offer in offers_of(user)} if user else set()
    products = [
        (product.key, full_name(product))
        for product in (PRODUCTS if offers else ())
        if product.key.partition(".")[0] in offers
        and (with_changes or product.kind is OrderKind.CREATION)
    ]
    choices = [("", _("Any product")), *products]
    return forms.ChoiceField(label=_("Product"), choices=choices, required=False)


class ProductColumn(tables.Column):
    def render(self, value: str) -> str:
        return product_name(value)


def _filters(listed: FilteredList) -> dict[str, StandardFilter]:
    if not field_at(listed.model, "agreement"):
        return {}
    path = first_path(listed.model, "product_key", "service__product_key", "order__product_key")
    is_of_orders = path == "order__product_key" or bool(field_at(listed.model, "answers"))
    field = product_field(listed.user, with_changes=is_of_orders) if path else None
    return {"product": StandardFilter.by(path, field)} if path and field else {}


def _columns(model: Any) -> dict[str, tables.Column]:
    has_one = field_at(model, "agreement") and field_at(model, "product_key")
    return {"product": ProductColumn(_("Product"), "product_key")} if has_one else {}


STANDARD_FILTERS.append(_filters)
STANDARD_COLUMNS.append(_columns)
