"""A draft's parts as the lists that lead to their forms."""

from collections.abc import Sequence
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from trunkline.offers.defined.document.faults import Place
from trunkline.offers.defined.editor import parts
from trunkline.offers.defined.editor.controls import ChoicesControl
from trunkline.offers.defined.editor.formulas import FormulaControl
from trunkline.offers.defined.editor.parts import PartKind
from trunkline.offers.defined.editor.trees import as_labelled, is_true
from trunkline.offers.defined.editor.workspace import NEW, PlacedFault, Workspace


class OutlineEntry(NamedTuple):
    """`gist` has labels, texts, and whether each is a formula. What `is_absent` can be added."""

    title: str
    url: str
    gist: list[tuple[StrOrPromise, str, bool]]
    has_fault: bool = False
    is_absent: bool = False
    is_withdrawn: bool = False
    is_nested: bool = False
    move_up_url: str = ""


class OutlineSection(NamedTuple):
    heading: StrOrPromise
    help: StrOrPromise
    entries: list[OutlineEntry]
    add_url: str = ""


class Outliner:
    def __init__(self, workspace: Workspace, faults: Sequence[PlacedFault]) -> None:
        self._workspace, self._tree = workspace, workspace.tree
        self._faulty = {each.part for each in faults if each.fault.is_blocking}

    def listed(self, kind: PartKind, within: Place = ()) -> OutlineSection:
        entries = []
        for number, place in enumerate(kind.places_in(self._tree, within)):
            entry = self.entry(kind, place)
            if number and kind in (parts.QUESTION, parts.LINE):
                entry = entry._replace(move_up_url=self._workspace.part_url(place, "move"))
            entries += [entry, *(self._charges(place) if kind is parts.METER else ())]
        add_url = self._workspace.part_url((*within, kind.steps[-2], NEW))
        return OutlineSection(kind.heading, kind.help, entries, add_url)

    def singles(
        self, heading: StrOrPromise, kinds: Sequence[PartKind], within: Place = ()
    ) -> OutlineSection:
        entries = []
        for kind in kinds:
            place, is_there = (*within, kind.steps[-1]), any(kind.places_in(self._tree, within))
            entries.append(self.entry(kind, place) if is_there else self._absent(kind, place))
        return OutlineSection(heading, "", entries)

    def entry(self, kind: PartKind, place: Place) -> OutlineEntry:
        spot, workspace = kind.spot(self._tree, place), self._workspace
        has_fault = any(part[: len(place)] == place for part in self._faulty)
        if kind is parts.PRODUCT:
            is_withdrawn = not is_true(spot.part.get("on_sale") or "true")
            url = workspace.outline_url(place)
            return OutlineEntry(kind.title_of(spot), url, [], has_fault, is_withdrawn=is_withdrawn)
        gist = [
            (
                control.label,
                ", ".join(as_labelled(control.stored(spot)))
                if isinstance(control, ChoicesControl)
                else control.shown(spot),
                isinstance(control, FormulaControl),
            )
            for control in kind.controls
            if control.name in kind.gist.split()
        ]
        told = [each for each in gist if each[1]]
        return OutlineEntry(kind.title_of(spot), workspace.part_url(place), told, has_fault)

    def _absent(self, kind: PartKind, place: Place) -> OutlineEntry:
        url = self._workspace.part_url(place)
        return OutlineEntry(str(kind.title), url, [("", str(kind.help), False)], is_absent=True)

    def _charges(self, meter: Place) -> list[OutlineEntry]:
        kind = parts.METER_LINE
        entries = [self.entry(kind, place) for place in kind.places_in(self._tree, meter)]
        more = self._absent(kind, (*meter, "lines", NEW))._replace(gist=[])
        return [entry._replace(is_nested=True) for entry in (*entries, more)]
