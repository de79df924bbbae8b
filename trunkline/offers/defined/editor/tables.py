"""A table's form: one grid with the headings in its first row, as a spreadsheet has them."""

from collections.abc import Iterator

from django import forms
from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.offers.defined.document.offer import MOST_KEYS
from trunkline.offers.defined.document.yaml_text import Tree
from trunkline.offers.defined.editor.cells import (
    Cells,
    cells_in_file,
    pasted_cells,
    plain_cells,
    without_blank_columns,
)
from trunkline.offers.defined.editor.controls import (
    IN_LANGUAGE,
    Control,
    Fields,
    Spot,
    Typed,
    grid_field,
    language_name,
    texts_of,
    words_from,
)
from trunkline.offers.defined.editor.trees import as_labelled, as_list, as_text, name_from
from trunkline.spreadsheets.conventions import convention_fields

_MOST_TRANSLATED = 40


def rows_of(table: Tree) -> Cells:
    return [[*map(as_text, as_list(row))] for row in as_list(table.get("rows"))]


def keys_of(table: Tree) -> list[str]:
    return [*map(as_text, as_list(table.get("keys")))]


def _headings(spot: Spot) -> dict[str, str]:
    """By the column's name. Where the columns are a key's values, those are the headings."""
    columns, languages = as_labelled(spot.part.get("columns")), spot.languages
    if spot.part.get("across"):
        return {name: name for name in columns}
    return {n: texts_of(words, languages)[languages[0]] or n for n, words in columns.items()}


class TableControl(Control):
    template = "defined/editor/_table.html"
    is_wide = True

    def fields(self, spot: Spot) -> Fields:
        keys, headings = keys_of(spot.part), _headings(spot)
        rows = [[*keys, *headings.values()], *rows_of(spot.part)] if headings else []
        fields: Fields = {
            "rows": grid_field(rows, **self.wording),
            "keys": forms.IntegerField(
                label=_("Key columns"),
                help_text=_("How many columns on the left pick the row, such as speed and zone."),
                min_value=0,
                max_value=MOST_KEYS,
                initial=len(keys) if headings else 1,
            ),
            "across": forms.CharField(
                label=_("The other headings are values of"),
                help_text=_("Such as “Term”, if they are 12, 24 and 36. Otherwise leave it empty."),
                initial=as_text(spot.part.get("across")),
                required=False,
            ),
            "file": forms.FileField(
                label=_("Or take it from a file"),
                help_text=_("CSV, xlsx or ods. It replaces the whole grid when you save."),
                required=False,
            ),
            "decimal_mark": convention_fields()["decimal_mark"],
        }
        return fields | dict(self._translations(spot))

    def _translations(self, spot: Spot) -> Iterator[tuple[str, forms.Field]]:
        columns, headings = as_labelled(spot.part.get("columns")), _headings(spot)
        for name in () if spot.part.get("across") else list(columns)[:_MOST_TRANSLATED]:
            for code, text in list(texts_of(columns[name], spot.languages).items())[1:]:
                label = f"{headings[name]} ({language_name(code)})"
                field = forms.CharField(label=label, initial=text, required=False)
                yield f"column_{name}{IN_LANGUAGE}{code}", field

    def values(self, typed: Typed, spot: Spot) -> Tree:
        count, across = typed.get("keys") or 0, typed.get("across", "")
        try:
            headings, *rows = self._cells(typed, spot)
            if count >= len(headings):
                raise InvalidInput(_("Leave at least one column for the values."), field="keys")
            columns = _columns(headings[count:], typed, spot)
        except InvalidInput as error:
            field = error.field or ("file" if typed.get("file") else "rows")
            raise InvalidInput(error.message, field=field) from None
        return {
            "keys": headings[:count] or None,
            "across": across or None,
            "columns": columns if any(columns.values()) else list(columns),
            "rows": rows,
        }

    def _cells(self, typed: Typed, spot: Spot) -> Cells:
        stored = {*_headings(spot).values(), *(c for row in rows_of(spot.part) for c in row)}
        if file := typed.get("file"):
            cells, stored = cells_in_file(file), set()
        else:
            cells = without_blank_columns(pasted_cells(typed.get("rows", "")))
        if len(cells) < 2:
            raise InvalidInput(_("Give a row of headings, and at least one row below it."))
        if "" in cells[0]:
            number = cells[0].index("") + 1
            raise InvalidInput(_("Column %(number)s has no heading.") % {"number": number})
        currency = as_text(spot.tree.get("currency")).upper()
        return plain_cells(cells, stored, typed.get("decimal_mark", ""), currency)

    def shown(self, spot: Spot) -> str:
        across = as_text(spot.part.get("across"))
        keys = ", ".join(filter(None, [*keys_of(spot.part), across]))
        return f"{keys} → {', '.join(_headings(spot).values())}"


def _columns(headings: list[str], typed: Typed, spot: Spot) -> Tree:
    before, shown = as_labelled(spot.part.get("columns")), _headings(spot)
    for heading in headings:
        if headings.count(heading) > 1:
            raise InvalidInput(_("“%(name)s” stands here twice.") % {"name": heading[:60]})
    if typed.get("across"):
        return {heading: before.get(heading, "") for heading in headings}
    known = {} if spot.part.get("across") else {heading: name for name, heading in shown.items()}
    formulas, columns = str(spot.tree.get("products")), Tree()
    for position, heading in enumerate(headings):
        former = list(known.items())[position : position + 1]
        # A heading that is reworded keeps the name by which formulas read it.
        reworded = [
            n for h, n in former if h not in headings and f"{spot.place[-1]}.{n}" in formulas
        ]
        name = known.get(heading) or next(iter(reworded), "")
        name = name or name_from(heading, [*columns, *known.values()])
        main, *others = spot.languages
        texts = {main: "" if heading == name else heading}
        if heading == name and texts_of(before.get(name), spot.languages)[main]:
            texts[main] = heading
        fields = {code: f"column_{name}{IN_LANGUAGE}{code}" for code in others}
        texts |= {code: typed[field] for code, field in fields.items() if field in typed}
        columns[name] = words_from(texts, before.get(name))
    return columns
