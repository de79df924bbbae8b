"""A document's YAML as a tree of texts, and back.

Every value stays a text until the document's model reads it. So 0.10 is never a float, and NO is
Norway.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import yaml
from django.utils.translation import gettext as _

from trunkline.offers.defined.document.faults import DocumentFault, FaultyDocument, Place

LARGEST_DOCUMENT, DEEPEST_DOCUMENT, MOST_VALUES = 1_000_000, 12, 100_000

Tree = dict[str, Any]

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass
class DocumentText:
    """A tree of dicts, lists and texts, and the line on which each of its parts began."""

    tree: Tree
    lines: dict[Place, int] = field(default_factory=dict)

    def located(self, fault: DocumentFault) -> DocumentFault:
        """With the line of its place or, if that is missing, of what should hold it."""
        places = (fault.place[:length] for length in range(len(fault.place), -1, -1))
        return replace(
            fault, line=next((self.lines[at] for at in places if at in self.lines), None)
        )


def read_yaml(text: str) -> DocumentText:
    if len(text) > LARGEST_DOCUMENT:
        raise too_large()
    if control := _CONTROL.search(text):
        raise _fault(
            _("This has a character that is not text."), text.count("\n", 0, control.start())
        )
    try:
        return _Reader(yaml.parse(text, _LOADER)).document()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        message = _(
            "This is not valid YAML (%(problem)s). Check the indentation, and put a text in quotes"
            " if it has a colon, or begins with a quote, a bracket, *, > or %%."
        )
        problem = {"problem": getattr(error, "problem", None) or error}
        raise _fault(message % problem, mark.line if mark else 0) from None


def too_large() -> FaultyDocument:
    message = _("An offer has at most %(size)s characters, and %(values)s values.")
    return _fault(message % {"size": LARGEST_DOCUMENT, "values": MOST_VALUES}, -1)


def _fault(message: str, lines_before: int) -> FaultyDocument:
    return FaultyDocument([DocumentFault((), message, line=lines_before + 1 or None)])


class _Reader:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events, self._count = events, 0
        self._lines: dict[Place, int] = {}

    def document(self) -> DocumentText:
        first = next((each for each in self._events if isinstance(each, yaml.NodeEvent)), None)
        if not isinstance(first, yaml.MappingStartEvent):
            raise _fault(_("An offer is a list of named parts, such as “key: my_offer”."), 0)
        tree = self._value(first, ())
        for later in self._events:
            line = later.start_mark.line
            if isinstance(later, yaml.NodeEvent):
                raise _fault(_("A file holds one offer."), line)
        return DocumentText(tree, self._lines)

    def _value(self, event: Any, place: Place) -> Any:
        line, self._count = event.start_mark.line, self._count + 1
        if self._count > MOST_VALUES:
            raise too_large()
        if isinstance(event, yaml.AliasEvent) or event.tag:
            raise _fault(_("YAML's aliases and tags are not read. Write the text out."), line)
        if isinstance(event, yaml.ScalarEvent):
            if _CONTROL.search(event.value):
                raise _fault(_("This has a character that is not text."), line)

            return event.value.strip()
        if len(place) >= DEEPEST_DOCUMENT:
            raise _fault(_("This is nested too deeply."), line)
        self._lines.setdefault(place, line + 1)
        if isinstance(event, yaml.SequenceStartEvent):
            return [self._value(each, (*place, n)) for n, each in enumerate(self._parts())]
        return self._mapping(place)

    def _mapping(self, place: Place) -> Tree:
        mapping: Tree = {}
        for event in self._parts():
            key, line = self._value(event, (*place, 0)), event.start_mark.line
            if not isinstance(key, str):
                raise _fault(_("A name is needed here."), line)
            if key in mapping:
                raise _fault(_("“%(name)s” stands here twice.") % {"name": key[:60]}, line)
            self._lines[(*place, key)] = line + 1
            mapping[key] = self._value(next(self._events), (*place, key))
        return mapping

    def _parts(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event


class _Writer(yaml.BaseDumper):
    """It knows no types, so it quotes only where YAML's own marks require it."""

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)


def write_yaml(tree: Tree) -> str:
    return str(yaml.serialize(_node(tree), Dumper=_Writer, allow_unicode=True, width=10_000))


def _node(value: object) -> yaml.Node:
    if isinstance(value, dict):
        pairs = [(_node(key), _node(each)) for key, each in value.items()]
        return yaml.MappingNode(_Writer.DEFAULT_MAPPING_TAG, pairs, flow_style=False)
    if isinstance(value, list):
        is_row = all(isinstance(each, str) for each in value)
        return yaml.SequenceNode(
            _Writer.DEFAULT_SEQUENCE_TAG, [*map(_node, value)], flow_style=is_row
        )
    return yaml.ScalarNode(
        _Writer.DEFAULT_SCALAR_TAG, str(value), style=None if value != "" else '"'
    )
