"""A hash of all that a document says, taken when it is issued."""

import hashlib
import json
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from pydantic import BaseModel

from trunkline.billing.models import Document, Line
from trunkline.core.money import trimmed
from trunkline.core.phrases import Phrase

# Stored digests rest on these two lists, so neither may change.
_OF_DOCUMENT = (
    *("reference", "kind", "issued_on", "due_on", "seller", "buyer", "contract_number"),
    *("cig", "cup", "cites", "reason", "currency", "vat_treatment", "vat_bands", "legal_wording"),
    *("line_count", "net", "vat", "total", "stamp_duty", "payable", "set_off"),
)
_OF_LINE = (
    *("position", "item_reference", "heading", "description"),
    *("first_day", "last_day", "amount", "vat_rate"),
)


def digest_of(document: Document, lines: Iterable[Line]) -> str:
    """Of the JSON text [document, [line, line, ...]], which is never held whole."""
    write = json.JSONEncoder(sort_keys=True, default=_plain).encode
    digest = hashlib.sha256(f"[{write([getattr(document, n) for n in _OF_DOCUMENT])}, [".encode())
    for place, line in enumerate(lines):
        comma = ", " if place else ""
        digest.update(f"{comma}{write([getattr(line, name) for name in _OF_LINE])}".encode())
    digest.update(b"]]")
    return digest.hexdigest()


def _plain(value: object) -> object:
    """The same before saving as after reading from either database."""
    match value:
        case Phrase():
            return value.to_json()
        case date():
            return value.isoformat()
        case Decimal():
            return f"{trimmed(value + 0):f}"
        case BaseModel():
            return value.model_dump(exclude_defaults=True)
    raise TypeError(f"A digest cannot hold {value!r}.")
