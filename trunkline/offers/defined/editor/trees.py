"""Reading and altering a draft's tree. A draft may hold anything, so its shape is not trusted."""

import re
from collections.abc import Collection
from itertools import count
from typing import Any

from django.conf import settings
from django.utils.text import slugify

from trunkline.core.languages import active_language
from trunkline.core.phrases import OwnText
from trunkline.offers.defined.document.faults import Place
from trunkline.offers.defined.document.fields import LONGEST_KEY
from trunkline.offers.defined.document.yaml_text import Tree
from trunkline.offers.defined.formulas.syntax import KEYWORDS


def value_at(tree: Any, place: Place) -> Any:
    """None if there is nothing there."""
    for step in place:
        if isinstance(step, int):
            tree = tree[step] if isinstance(tree, list) and step < len(tree) else None
        else:
            tree = as_mapping(tree).get(step)
    return None if tree == "" else tree


def with_value(tree: Any, place: Place, value: object) -> Any:
    """A copy in which that place holds the value. None removes it, and what it leaves empty."""
    if not place:
        return value
    step, rest = place[0], place[1:]
    inner = with_value(value_at(tree, (step,)), rest, value)
    if isinstance(step, int):
        entries = as_list(tree)
        return [*entries[:step], *([] if inner is None else [inner]), *entries[step + 1 :]] or None
    altered = as_mapping(tree) | {step: inner}
    return {name: each for name, each in altered.items() if each is not None} or None


def as_mapping(value: object) -> Tree:
    return value if isinstance(value, dict) else {}


def as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def as_text(value: object) -> str:
    """A text in the reader's language, or a list's entries."""
    if isinstance(value, dict):
        return str(OwnText({code: as_text(text) for code, text in value.items()}))
    return ", ".join(map(as_text, value)) if isinstance(value, list) else str(value or "")


def as_labelled(value: object) -> Tree:
    """Choices or columns, each with its label, if any."""
    return as_mapping(value) or dict.fromkeys(map(as_text, as_list(value)), "")


def is_true(value: object) -> bool:
    return str(value).lower() in ("true", "yes", "on", "1", "y", "t")


def languages_of(tree: Tree) -> list[str]:
    """The offer's, with the reader's first if it is among them."""
    known = [code for code, _name in settings.LANGUAGES]
    codes = [code for code in as_list(tree.get("languages")) if code in known] or ["en"]
    return sorted(codes, key=lambda code: code != active_language())


def name_from(label: str, taken: Collection[str] = ()) -> str:
    """A free name for formulas: “Set-up fee” gives set_up_fee."""
    words = slugify(re.sub(r"[/.’']", " ", label.lower().replace("ł", "l"))).replace("-", "_")
    stem = (words if words[:1].isalpha() else f"n_{words}")[:LONGEST_KEY].strip("_")
    names = (stem if n == 1 else f"{stem[: LONGEST_KEY - 4]}_{n}" for n in count(1))
    return next(name for name in names if name not in taken and name not in KEYWORDS)


def with_one_product(tree: Tree, key: str) -> Tree:
    """The others keep only a name, so that their mistakes do not stand in this one's way."""
    products = as_mapping(tree.get("products"))
    kept = {name: part if name == key else {"name": name} for name, part in products.items()}
    return tree | {"products": kept, "examples": []}
