"""The schema is public, so it names no offer that an admin has entered."""

from typing import Any

from trunkline.accounts.offers import OFFERS


def without_own_offers(result: Any, **_context: object) -> Any:
    """A menu of offers becomes a plain text."""
    if isinstance(result, list):
        return [without_own_offers(each) for each in result]
    if not isinstance(result, dict):
        return result
    own = {key: without_own_offers(value) for key, value in result.items()}
    if not _is_of_offers(result):
        return own
    own = {key: value for key, value in own.items() if key not in ("enum", "x-spec-enum-id")}
    coded = ", ".join(f"`{key}`" for key in OFFERS.in_code())
    return own | {"description": f"The key of an offer: {coded}, or that of an own offer."}


def _is_of_offers(node: dict[str, Any]) -> bool:
    """A parameter and a list describe the menu that they hold."""
    menus = (
        each for each in (node, node.get("schema"), node.get("items")) if isinstance(each, dict)
    )
    listed = (each["enum"] for each in menus if isinstance(each.get("enum"), list))
    return any(all(key in keys for key in OFFERS.in_code()) for keys in listed)
