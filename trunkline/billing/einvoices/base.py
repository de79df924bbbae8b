"""What the formats share."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, Protocol

from lxml import etree

from trunkline.billing.models import Account, Document, Line, TaxRule

Node = etree._Element

# KSeF also refuses the code points that Unicode keeps free of characters.
_NO_CHARACTERS = "".join(
    chr(plane * 0x10000 + end) for plane in range(17) for end in (0xFFFE, 0xFFFF)
)
_UNPRINTABLE = re.compile(rf"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef{_NO_CHARACTERS}]+")


class Format(Protocol):
    """A country's e-invoice format.

    `currency` is the only one allowed, since another would need an exchange rate. A
    format without a `platform` goes to the buyer alone.
    """

    name: str
    platform: str
    currency: str | None
    has_split_payment: bool
    corrects_only_by_credit_note: bool
    identifier_pattern: str
    credit_needs_citation: bool = False
    most_bytes: int = 100_000_000
    most_lines: int = 9999
    # The days for sending it, and those after which a platform's silence is worth a look.
    days_to_send: int = 0
    counts_working_days: bool = False
    days_to_send_again: int = 0
    days_to_answer: int = 2

    def is_identifier(self, text: str) -> bool:
        return bool(re.fullmatch(self.identifier_pattern, text))

    def gaps(self, account: Account, tax: TaxRule) -> Iterator[str]:
        """What this format needs and the master data lack, in sentences."""

    def filename(self, document: Document) -> str: ...

    def tree(self, document: Document, lines: Sequence[Line]) -> Node: ...


class Tags:
    """Builds elements: `tags.Name("text")`, `tags.Name(child, [children], attribute="x")`.

    Content that is None, False or empty is left out, and so is an element left without any.
    """

    def __init__(self, namespace: str = "", prefixes: dict[Any, str] | None = None) -> None:
        self._namespace = f"{{{namespace}}}" if namespace else ""
        self._prefixes = prefixes

    def __getattr__(self, name: str) -> Any:
        def build(*content: Any, **attributes: str) -> Node | None:
            node = etree.Element(self._namespace + name, attributes, self._prefixes)
            for part in _flat(content):
                if isinstance(part, str):
                    node.text = part
                else:
                    node.append(part)
            return node if len(node) or node.text else None

        return build


def _flat(content: Any) -> Iterator[Any]:
    for part in content:
        if isinstance(part, list | tuple):
            yield from _flat(part)
        elif isinstance(part, Node) or (isinstance(part, str) and part):
            yield part


def one_line(text: object, limit: int = 1000) -> str:
    """Without what XML cannot hold, and cut to the field's length."""
    return _UNPRINTABLE.sub(" ", str(text)).strip()[:limit].rstrip()


def pieces(text: str, limit: int) -> list[str]:
    """For a field that may be repeated. Cut between words, where there are any."""
    return textwrap.wrap(one_line(text, 10_000), limit)


def order_numbers(lines: Sequence[Line]) -> dict[str, list[int]]:
    """Each of the buyer's own, with the places of its lines."""
    places: dict[str, list[int]] = defaultdict(list)
    for place, line in enumerate(lines, 1):
        if number := one_line(line.order_number):
            places[number].append(place)
    return places


def amount(value: Decimal) -> str:
    """No format here takes more than two decimals, so none is used with a currency that has."""
    return f"{value + 0:.2f}"


def wording_of(line: Line) -> str:
    if not line.item_reference:
        return str(line.description)
    return f"{line.description} - {line.item_reference} {line.heading}"


def serialized(tree: Node) -> str:
    etree.cleanup_namespaces(tree, keep_ns_prefixes=[prefix for prefix in tree.nsmap if prefix])
    body = etree.tostring(tree, encoding="unicode", pretty_print=True)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}'
