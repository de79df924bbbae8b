"""The one form that edits any part of a draft."""

from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from trunkline.core.errors import Refusal
from trunkline.offers.defined.checking.names import ProductNames
from trunkline.offers.defined.document.faults import FaultyDocument, Place
from trunkline.offers.defined.document.offer import document_of
from trunkline.offers.defined.document.yaml_text import Tree
from trunkline.offers.defined.editor import parts
from trunkline.offers.defined.editor.controls import IN_LANGUAGE, Control, Fields
from trunkline.offers.defined.editor.formulas import FormulaControl
from trunkline.offers.defined.editor.parts import PartKind, part_holding
from trunkline.offers.defined.editor.tables import keys_of, rows_of
from trunkline.offers.defined.editor.trees import (
    as_labelled,
    as_list,
    as_mapping,
    as_text,
    name_from,
    value_at,
    with_one_product,
    with_value,
)
from trunkline.offers.defined.editor.vocabulary import FormulaVocabulary
from trunkline.offers.defined.editor.workspace import NEW
from trunkline.offers.defined.rules.definition import ALWAYS, Definition
from trunkline.offers.defined.rules.formula_places import BUILT_IN, formulas_of
from trunkline.offers.defined.rules.questions import TAKEN_NAMES

_KEY = "own_name"


class ControlFields(NamedTuple):
    """A control with its bound fields, and the `names` that its formula may use."""

    control: Control
    fields: list[forms.BoundField]
    names: list[tuple[str, str]]


class PartForm(forms.Form):
    """Once it is valid, `tree` is the draft with what was typed, and `place` that of the part."""

    def __init__(self, kind: PartKind, tree: Tree, place: Place, **submitted: Any) -> None:
        super().__init__(use_required_attribute=False, **submitted)
        self.kind, self.tree, self.is_new = kind, tree, place[-1] == NEW
        if self.is_new and not kind.is_named:
            place = (*place[:-1], len(as_list(value_at(tree, place[:-1]))))
        self.place, self.spot = place, kind.spot(tree, place)
        self._rows: list[tuple[Control, list[str]]] = []
        for control in self._controls():
            fields: Fields = control.fields(self.spot)
            if isinstance(control, FormulaControl) and control.name in self.vocabularies:
                fields |= control.clause_fields(self.vocabularies[control.name])
            self.fields.update(fields)
            self._rows.append((control, [name for name in fields if IN_LANGUAGE not in name]))
        if _KEY in self.fields and not self.fields[_KEY].required:
            self.fields[kind.controls[0].name].required = True

    def _controls(self) -> list[Control]:
        controls = list(self.kind.controls)
        if not (self.is_new and self.kind.is_named):
            return controls
        if self.kind is parts.HOURS:
            return [Control(_KEY, _("Name"), _("Such as “office”."), required=True), *controls]
        hint = _("For formulas, files and the API. Leave it empty to have it made from the name.")
        return [*controls, Control(_KEY, _("Short name"), hint, is_rare=True)]

    @cached_property
    def vocabularies(self) -> dict[str, FormulaVocabulary]:
        """For each formula. They come from a copy of the draft in which this part is complete."""
        names = [each.name for each in self.kind.controls if isinstance(each, FormulaControl)]
        if not names:
            return {}
        key, place = str(self.place[1]), self._named("new_part")
        filled = {**self.kind.sample, **self.spot.part, **dict.fromkeys(names, "0")}
        tree = with_value(with_one_product(self.tree, key), place, filled)
        tables = {k: t for k, t in as_mapping(tree.get("tables")).items() if _is_rectangle(t)}
        try:
            definition = Definition(document_of(tree | {"tables": tables}))
        except FaultyDocument:
            return {}
        product = definition.document.products[key]
        return {
            str(at.place[-1]): FormulaVocabulary(ProductNames(definition, product, at))
            for at in formulas_of(product)
            if at.place[:-1] == place[2:]
        }

    def _named(self, name: str) -> Place:
        return (*self.place[:-1], name) if self.place[-1] == NEW else self.place

    @cached_property
    def rows(self) -> list[ControlFields]:
        words = self.vocabularies
        return [
            ControlFields(
                control,
                [self[name] for name in names],
                list(words[control.name].everything()) if control.name in words else [],
            )
            for control, names in self._rows
        ]

    @property
    def usual_rows(self) -> list[ControlFields]:
        return [row for row in self.rows if not self._is_folded(row)]

    @property
    def rare_rows(self) -> list[ControlFields]:
        return [row for row in self.rows if self._is_folded(row)]

    def _is_folded(self, row: ControlFields) -> bool:
        is_used = row.control.name in self.spot.part or any(field.errors for field in row.fields)
        return row.control.is_rare and not is_used

    @property
    def translations(self) -> list[forms.BoundField]:
        return [field for field in self if IN_LANGUAGE in field.name]

    def clean(self) -> dict[str, Any]:
        typed, part = self.cleaned_data, dict(self.spot.part)
        for control in self.kind.controls:
            if control.only_for and typed.get("type") not in control.only_for.split():
                part[control.name] = None
                continue
            try:
                part |= control.values(typed, self.spot)
            except Refusal as refusal:
                for name, message in refusal.by_field.items():
                    self._refuse(name or control.name, message)
            if control.required and not part.get(control.name):
                part[control.name] = control.default or None
        self.place = self._named(self._free_name(part))
        self.tree = self._with({name: value for name, value in part.items() if value is not None})
        if not self.errors:
            self._require_well_formed()
        return typed

    def _with(self, part: Tree) -> Tree:
        if self.kind.is_top:
            return part
        is_bare = list(part) == [self.kind.bare]
        return dict(
            with_value(self.tree, self.place, part[self.kind.bare] if is_bare else part or None)
        )

    def _free_name(self, part: Tree) -> str:
        taken = {*as_mapping(value_at(self.tree, self.place[:-1])), ALWAYS}
        if self.kind in (parts.QUESTION, parts.VALUE, parts.LINE):
            taken |= {*BUILT_IN, *TAKEN_NAMES, "old", "answer", "line"}
            for others in ("questions", "values", "lines"):
                taken |= set(as_mapping(self.spot.product.get(others)))
        typed = self.cleaned_data.get(_KEY)
        if typed and name_from(typed) in taken:
            self._refuse(_KEY, _("This name is taken. Choose another."))
        return name_from(typed or as_text(part.get(self.kind.controls[0].name)), taken)

    def _require_well_formed(self) -> None:
        """A malformed part would hide every other fault. Any other mistake may be saved."""
        try:
            document_of(self.tree)
        except FaultyDocument as error:
            own = {control.name for control in self.kind.controls}
            for fault in error.faults:
                place, name = part_holding(fault.place)
                if place == self.place and (name in own or self.kind is parts.TABLE):
                    self._refuse(name, fault.message)

    def _refuse(self, name: str, message: str) -> None:
        if not self.has_error(name):
            self.add_error(name if name in self.fields else None, message)


def _is_rectangle(table: object) -> bool:
    part = as_mapping(table)
    width = len(keys_of(part)) + len(as_labelled(part.get("columns")))
    return {len(row) for row in rows_of(part)} == {width}
