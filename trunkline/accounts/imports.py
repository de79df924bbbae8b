"""Filling a provider's list from a file: all of it or nothing, and harmless to repeat."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Provider, ProviderRecord
from trunkline.core import clock
from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.core.locking import lock
from trunkline.core.reading.problems import parsed_rows
from trunkline.core.reading.tables import Headers, read_table
from trunkline.core.registry import Registry

BATCH = 500


@dataclass(frozen=True)
class ListImport:
    """Rows are matched to records by `code`. `tidy` mends a column's text before it is checked."""

    model: type[ProviderRecord]
    headers: Headers
    required: Collection[str]
    language: str
    tidy: Mapping[str, Callable[[str], object]]


@dataclass(frozen=True)
class Imported:
    added: int
    changed: int
    unchanged: int

    def __str__(self) -> str:
        return _("%(added)s added, %(changed)s changed, %(unchanged)s unchanged.") % vars(self)


IMPORTS = Registry[ListImport]()


@transaction.atomic
def import_list(*, actor: Actor, kind: ListImport, provider: Provider, file: IO[bytes]) -> Imported:
    """Records that the file does not name stay as they are."""
    authorize(actor, kind.model.kept_by, provider)
    rows = read_table(file, kind.headers, kind.required, kind.language)
    if not rows:
        raise InvalidInput(_("There is no row below the header."), field="file")
    lock(provider)
    records: Any = kind.model._default_manager.filter(provider=provider)
    known = {record.code.upper(): record for record in records}
    added, changed = [], []
    for values in parsed_rows(rows, partial(_checked, kind=kind, seen=set())):
        record = known.get(values["code"].upper())
        if record is None:
            added.append(kind.model(provider=provider, **values))
        elif news := {
            name: new
            for name, new in values.items()
            if name != "code" and getattr(record, name) != new
        }:
            vars(record).update(news)
            changed.append(record)
    history = {"batch_size": BATCH, "default_user": author(actor), "default_date": clock.now()}
    bulk_create_with_history(added, kind.model, **history)
    bulk_update_with_history(changed, kind.model, list(rows[0].cells), **history)
    return Imported(len(added), len(changed), len(rows) - len(added) - len(changed))


def _checked(cells: Mapping[str, str], kind: ListImport, seen: set[str]) -> dict[str, Any]:
    values, faults = {}, {}
    for name, text in cells.items():
        field: Any = kind.model._meta.get_field(name)
        try:
            values[name] = field.clean(kind.tidy.get(name, str)(text), None)
        except ValidationError as error:
            faults[name] = " ".join(error.messages)
    if cells["code"] and cells["code"].upper() in seen:
        faults["code"] = _("An earlier line has it too.")
    seen.add(cells["code"].upper())
    if faults:
        raise InvalidFields(faults)
    return values
