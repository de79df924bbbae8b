"""What an item of a product order asks for: which of our products, and with which answers."""

from collections.abc import Collection
from datetime import datetime
from typing import Annotated, Any, Literal, NamedTuple

from django.utils.translation import gettext as _
from pydantic import Field

from trunkline.accounts.models import Agreement, User
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.schemas import Text
from trunkline.integrations.tmf.catalog import action_of
from trunkline.integrations.tmf.endpoints import ForumBody, Reference
from trunkline.integrations.tmf.queries import unsupported
from trunkline.integrations.tmf.values import answers_of
from trunkline.orders.models import Service
from trunkline.orders.ordering.places import blank_form
from trunkline.orders.ordering.queries import agreement_for
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS, Orderable
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.services.changes import SERVICE_FIELD
from trunkline.orders.services.queries import orderable_for, services_for
from trunkline.web.schema_forms import flatten


class GivenCharacteristic(ForumBody):
    name: Text
    value: Any
    value_type: str = ""


class GivenProduct(ForumBody):
    id: Text = ""
    href: str = ""
    referred_type: str = Field("", alias="@referredType")
    is_bundle: Literal[False] = False
    product_offering: Reference | None = None
    product_specification: Reference | None = None
    product_characteristic: list[GivenCharacteristic] = []


class GivenItem(ForumBody):
    id: Annotated[Text, Field(min_length=1)]
    action: Literal["add", "modify", "delete"]
    quantity: Literal[1] = 1
    product_offering: Reference | None = None
    product: GivenProduct = GivenProduct()

    @property
    def named_key(self) -> str:
        """An offering and its specification have one id."""
        named = (
            self.product_offering,
            self.product.product_offering,
            self.product.product_specification,
        )
        keys = {each.id for each in named if each}
        if len(keys) > 1:
            raise InvalidInput(_("Name one offering."), field="productOffering")
        return next(iter(keys), "")

    @property
    def given(self) -> Json:
        """By dotted path."""
        named = self.product.product_characteristic
        if len(values := {each.name: each.value for each in named}) < len(named):
            raise InvalidInput(
                _("Two of these are the same."), field="product.productCharacteristic"
            )
        return flatten(values)


class ItemRequest(NamedTuple):
    agreement: Agreement
    product: Orderable
    answers: Json


def request_of(
    user: User, item: GivenItem, agreement: int | None, wanted_by: datetime | None
) -> ItemRequest:
    if item.action != "add":
        return _for_a_service(user, item, agreement, wanted_by)
    if item.product.id:
        raise InvalidInput(_("You cannot set this field."), field="product.id")
    product = PRODUCTS.get(item.named_key)
    if product is None or action_of(product) != "add":
        raise InvalidInput(_("Name an offering of the category “add”."), field="productOffering.id")
    return ItemRequest(*agreement_for(user, product.key, agreement), _nested(product, item.given))


def _for_a_service(
    user: User, item: GivenItem, agreement: int | None, wanted_by: datetime | None
) -> ItemRequest:
    services = services_for(user).filter(**({} if agreement is None else {"agreement": agreement}))
    if (service := services.filter(reference=item.product.id.upper()).first()) is None:
        raise InvalidInput(_("You have no such service to order this for."), field="product.id")
    # A client may send the whole product back, with its changes in it.
    present = flatten(answers_of(service.product_key, service.latest_version.specification))
    changed = {path: value for path, value in item.given.items() if present.get(path) != value}
    product = _product_for(service, item, changed.keys())
    fields = product.schema.model_fields.items()
    asked = {field.alias or name for name, field in fields}
    given = {p: v for p, v in item.given.items() if p in changed or p in blank_form(product).fields}
    answers = flatten(product.first_answers(service))
    about: Json = {SERVICE_FIELD: service.reference, "services": [service.reference]}
    answers |= {name: value for name, value in about.items() if name in asked}
    for name in asked & {"first_day", "last_day"} if wanted_by else ():
        assert wanted_by is not None
        answers[name] = service.agreement.offer.region.date_of(wanted_by)
    if named := given.keys() & {SERVICE_FIELD, "services"}:
        raise InvalidInput(_("You cannot set this field."), field=min(named))
    return ItemRequest(service.agreement, product, _nested(product, answers | given))


def _product_for(service: Service, item: GivenItem, changed: Collection[str]) -> Orderable:
    """The one that is named, or else the only one that asks for all that has changed."""
    possible = [each for each in orderable_for(service) if action_of(each) == item.action]
    if (key := item.named_key) not in ("", service.product_key):
        fitting = [each for each in possible if each.key == key]
    else:
        direct = [each for each in possible if each.kind is not OrderKind.CREATION]
        fitting = [each for each in direct if set(changed) <= blank_form(each).fields.keys()]
        fitting = fitting if changed or item.action == "delete" else []
    if len(fitting) != 1:
        message = _("Name one of these offerings: %(others)s.")
        others = ", ".join(each.key for each in fitting or possible) or "–"
        raise NotOffered(message % {"others": others}, field="productOffering.id")
    return fitting[0]


def _nested(product: Orderable, by_path: Json) -> Json:
    form = blank_form(product)
    answers = form.nested(by_path)
    if unknown := by_path.keys() - flatten(answers).keys():
        raise unsupported(min(unknown), form.fields, "product.productCharacteristic")
    return answers
