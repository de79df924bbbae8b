"""A row as the answers to a form, whose fields may be nested."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from trunkline.core.errors import InvalidFields, Refusal
from trunkline.spreadsheets.columns import FileColumn


class Answers:
    """Turns a spreadsheet's row into the answers of an order form.

    Each column fills the field of its name, or the one at its dotted path in `paths`.
    """

    def __init__(self, columns: Sequence[FileColumn], **paths: str) -> None:
        self.columns = columns
        self.paths = {column.name: paths.get(column.name, column.name) for column in columns}

    def needing(self, *names: str) -> "Answers":
        """With these columns marked, since no order can be placed without them."""
        marked = [replace(each, is_needed=each.name in names) for each in self.columns]
        return Answers(marked, **self.paths)

    def of(self, values: Mapping[str, Any]) -> dict[str, Any]:
        nested: dict[str, Any] = {}
        for name, path in self.paths.items():
            *way, last = path.split(".")
            place = nested
            for step in way:
                place = place.setdefault(step, {})
            if name in values:
                place[last] = values[name]
        return _with_lists(nested)

    @contextmanager
    def by_column(self) -> Iterator[None]:
        """A refusal within names columns, in place of fields."""
        try:
            yield
        except Refusal as refusal:
            names = {path: name for name, path in self.paths.items()}
            faults = {names.get(path, path): text for path, text in refusal.by_field.items()}
            raise InvalidFields(faults) from None


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if value and all(key.isdecimal() for key in value):
        return [_with_lists(value[key]) for key in sorted(value, key=int)]
    return {key: _with_lists(inner) for key, inner in value.items()}
