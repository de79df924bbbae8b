"""The schema is public, so it names no offer that an admin has entered."""

from typing import Any

from trunkline.accounts.offers import OFFERS


def without_own_offers(result: Any, **_context: object) -> Any:
    """A menu of offers has those in code, and then any other text."""
    if isinstance(result, list):
        return [without_own_offers(each) for each in result]
    if not isinstance(result, dict):
        return result
    own = {key: without_own_offers(value) for key, value in result.items()}
    if not _is_of_offers(result):
        return own
    own.pop("x-spec-enum-id", None)
    if menu := own.pop("enum", None):
        listed = [key for key in menu if not key or key in OFFERS.in_code()]
        own["anyOf"] = [{"type": "string", "enum": listed}, {"type": "string", "minLength": 1}]
    coded = ", ".join(f"`{key}`" for key in OFFERS.in_code())
    return own | {"description": f"The key of an offer: {coded}, or that of an own offer."}


def _is_of_offers(node: dict[str, Any]) -> bool:
    """A parameter and a list describe the menu that they hold."""
    menus = (
        each for each in (node, node.get("schema"), node.get("items")) if isinstance(each, dict)
    )
    listed = (each["enum"] for each in menus if isinstance(each.get("enum"), list))
    return any(all(key in keys for key in OFFERS.in_code()) for keys in listed)
