"""The carrier's own fields as the columns of a file. An empty cell changes nothing."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from trunkline.accounts.custom_fields.forms import as_stored
from trunkline.accounts.custom_fields.models import CustomField
from trunkline.accounts.custom_fields.queries import fields_on
from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.cells import FLAG, CellReader, ChoiceCell, TextCell
from trunkline.spreadsheets.columns import FileColumn, Record
from trunkline.spreadsheets.dates import DATE
from trunkline.spreadsheets.numbers import NumberCell
from trunkline.spreadsheets.tables import plain

PREFIX = "custom_"
_Kind = CustomField.Kind


def text_of_at_most(count: int) -> TextCell:
    def checked(text: str) -> str:
        if len(text) > count:
            raise InvalidInput(_("Give at most %(count)s characters.") % {"count": count})
        return text

    return TextCell(checked)


def _reader(field: CustomField) -> CellReader:
    readers: dict[str, CellReader] = {
        _Kind.NUMBER: NumberCell(may_be_negative=True),
        _Kind.DATE: DATE,
        _Kind.FLAG: FLAG,
        _Kind.CHOICE: ChoiceCell({option: (option,) for option in field.options}),
    }
    return readers.get(field.kind) or text_of_at_most(200)


def columns_for_custom_fields(
    models: Iterable[type[Model]], beside: Iterable[FileColumn]
) -> Iterator[FileColumn]:
    """Each is found by its key or its name, unless another column goes by that."""
    taken = {"", *(plain(text) for each in beside for text in (each.name, *each.headers))}
    for field in (field for model in models for field in fields_on(model)):
        headers = [text for text in (field.key, field.label) if plain(text) not in taken]
        taken.update(map(plain, headers))
        yield FileColumn(PREFIX + field.key, headers, _reader(field), help=field.label)


def custom_values(row: Record) -> dict[str, Any]:
    """As they are stored, by key."""
    given = row.values.items()
    return {n.removeprefix(PREFIX): as_stored(v) for n, v in given if n.startswith(PREFIX)}
