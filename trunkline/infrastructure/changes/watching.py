"""What counts as a change to a record.

A model is watched if it has `changes_with`. Its own row always counts, and so does each entry:

- "items": any of these related rows is added, changed or removed;
- "agreement__customer__name": this column of a related row changes;
- a `Mention`: a row names the record by its reference, without a foreign key.
"""

from typing import Any, NamedTuple

from django.db import models


class Mention(NamedTuple):
    """Rows of another table whose changes count as changes of a record.

    `reference` is SQL over a row of `model`. If `columns` are given, only they count.
    """

    model: str
    reference: str
    columns: tuple[str, ...] = ()


ChangesWith = tuple[str | Mention, ...]


def is_watched(model: type[models.Model]) -> bool:
    return getattr(model, "changes_with", None) is not None


def naming(model: Any) -> tuple[str, str]:
    """A prefix and a field, which together name one of its records among those of all models."""
    if any(isinstance(entry, Mention) for entry in model.changes_with):
        return "", "reference"
    return f"{model._meta.db_table}:", "pk"
