"""Where a product's order form asks for a site, so that a saved or a listed one can fill it in."""

from collections.abc import Mapping
from copy import deepcopy
from functools import lru_cache, reduce

from trunkline.accounts.sites.models import SITE_PARTS, CustomerSite
from trunkline.orders.ordering.models import Order
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable, starts_services
from trunkline.web.schema_forms import SchemaForm, flatten

_OF_A_CONTACT = ("contact", "phone", "email")


@lru_cache(maxsize=512)
def blank_form(product: Orderable) -> SchemaForm:
    return SchemaForm(product.schema)


def takes_site_lists(product: Orderable) -> bool:
    """Not a network or a list of SIMs, which has all its parts in one order anyway."""
    is_offered = product.is_on_sale and not product.is_negotiated and starts_services(product)
    return is_offered and not any(part.list_path for part in blank_form(product).sections)


@lru_cache(maxsize=512)
def places_of(product: Orderable) -> list[dict[str, str]]:
    """For each address that it asks for, the paths of those `SITE_PARTS` that it has.

    An address is a `city` with a `street` or an `address` beside it. A list that can grow has none.
    """
    form, places = blank_form(product), []
    fixed = [each.name for part in form.sections if not part.list_path for each in part.fields]
    for prefix in (path.removesuffix("city") for path in fixed if path.split(".")[-1] == "city"):
        paths = {part: prefix + part for part in SITE_PARTS} | dict(product.contact_fields)
        paths["street"] = paths["street"] if paths["street"] in fixed else f"{prefix}address"
        if paths["street"] in fixed:
            places.append({part: path for part, path in paths.items() if path in fixed})
    return places


def contact_in_one(parts: Mapping[str, str]) -> str:
    return ", ".join(filter(None, map(parts.get, _OF_A_CONTACT)))[:200]


def answers_at(place: Mapping[str, str], parts: Mapping[str, str]) -> dict[str, str]:
    """A form with one field for the contact gets their phone and e-mail address there too."""
    whole = {**parts, **({} if "phone" in place else {"contact": contact_in_one(parts)})}
    return {path: whole.get(part, "") for part, path in place.items()}


def saved_contact(order: Order) -> str:
    """That of the customer's site at the order's address, if its form asks for no contact."""
    place = site_paths(order.product)
    if not place or "contact" in place:
        return ""
    answers = flatten(order.answers)
    typed = {part: answers.get(place[part], "") for part in ("street", "city")}
    site = CustomerSite.kept_for(order.agreement.customer_id).filter(**typed).first()
    return contact_in_one(site.parts) if site else ""


def answers_like(order: Order) -> Json:
    """For a further order of the same."""
    answers = deepcopy(order.answers)
    for path in order.product.once_only:
        *way, last = path.split(".")
        reduce(lambda part, step: part.get(step, {}), way, answers).pop(last, None)
    return answers


def site_paths(product: Orderable) -> dict[str, str]:
    """The place that differs from site to site: the last, as a circuit's first end is its hub."""
    return next(reversed(places_of(product)), {})
