"""What is known of a kind of part: where it stands, and what its form has."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.text import capfirst
from django_stubs_ext import StrOrPromise

from trunkline.offers.defined.document.faults import Place
from trunkline.offers.defined.document.yaml_text import Tree
from trunkline.offers.defined.editor.controls import (
    Control,
    Spot,
)
from trunkline.offers.defined.editor.trees import as_list, as_mapping, as_text, value_at

# In a pattern: any name, and any entry of a list.
NAMED, LISTED = "*", "#"


@dataclass(frozen=True)
class PartKind:
    """The parts whose places fit a `pattern`. The first of the `controls` gives one its title.

    `gist` names the controls that an outline shows, and `rule` the calculation that tries it.
    A part may be written as its `bare` value alone. `sample` makes a new one well-formed.
    One that `is_top` has its values at the top of the document.
    """

    pattern: str
    title: StrOrPromise
    help: StrOrPromise
    controls: tuple[Control, ...]
    gist: str = ""
    heading: StrOrPromise = ""
    rule: str = "quote"
    bare: str = ""
    sample: Mapping[str, object] = field(default_factory=dict)
    is_top: bool = False
    is_fixed: bool = False

    @property
    def steps(self) -> list[str]:
        return self.pattern.split(".")

    @property
    def is_named(self) -> bool:
        return self.steps[-1] == NAMED

    @property
    def is_single(self) -> bool:
        return self.steps[-1] not in (NAMED, LISTED)

    def fits(self, place: Place) -> bool:
        return len(place) == len(self.steps) and all(
            isinstance(step, int)
            if wanted == LISTED
            else isinstance(step, str) and wanted in (NAMED, step)
            for wanted, step in zip(self.steps, place, strict=True)
        )

    def spot(self, tree: Tree, place: Place) -> Spot:
        stored = tree if self.is_top else value_at(tree, place)
        is_bare = self.bare and isinstance(stored, str)
        return Spot(tree, place, {self.bare: stored} if is_bare else as_mapping(stored))

    def places_in(self, tree: Tree, within: Place = ()) -> Iterator[Place]:
        """Those that the tree has. A part that `is_fixed` is always there."""
        if len(within) == len(self.steps):
            if value_at(tree, within) is not None or self.is_fixed:
                yield within
            return
        holder, step = value_at(tree, within), self.steps[len(within)]
        below: dict[str, Any] = {NAMED: as_mapping(holder), LISTED: range(len(as_list(holder)))}
        for each in below.get(step, [step]):
            yield from self.places_in(tree, (*within, each))

    def title_of(self, spot: Spot) -> str:
        if self.is_single:
            return str(self.title)
        first, step = self.controls[0], spot.place[-1]
        text = as_text(first.stored(spot)) if first.name != self.bare else ""
        if isinstance(step, int):
            return text or f"{self.title} {step + 1}"
        return text or str(capfirst(step.replace("_", " ")))
