"""Master data from rows: checked as its form would check it, and saved with its history."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from trunkline.accounts.access import Actor, author
from trunkline.accounts.audit.recording import Kind, audit_all
from trunkline.accounts.models import ProviderRecord, Tracked
from trunkline.accounts.queries import shown_value
from trunkline.core import clock
from trunkline.core.errors import InvalidFields
from trunkline.core.phrases import Capitalised, Phrase
from trunkline.imports.importers import Importer, Upload
from trunkline.imports.reports import ImportReport
from trunkline.spreadsheets.cells import FLAG
from trunkline.spreadsheets.columns import FileColumn, FileTable

BATCH = 500

IS_ACTIVE = FileColumn(
    "is_active",
    (
        *("offered", "offered for new orders", "offerto", "proposé", "w ofercie"),
        *("active", "attivo", "attiva", "actif", "aktywny"),
    ),
    FLAG,
    help=_("Whether it is offered for new orders. A new one is."),
)


def fill(record: Tracked, values: Mapping[str, object]) -> list[Phrase]:
    """Set the fields that differ, and say how they do."""
    changes = []
    for name, new in values.items():
        if (old := getattr(record, name)) != new:
            label = record._meta.get_field(name).verbose_name  # type: ignore[union-attr]
            changes.append(
                Phrase("{field}: {old} → {new}", field=label, old=_shown(old), new=_shown(new))
            )
            setattr(record, name, new)
    return changes


def _shown(value: object) -> object:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, dict):
        return [_shown(each) for each in value.values()] or "—"
    return "—" if value in (None, "") else value


def validate(record: Tracked, names: Collection[str], columns: Mapping[str, str] = {}) -> None:
    """Only these fields. A fault is told under the field's name, or its entry in `columns`."""
    others = [field.name for field in record._meta.fields if field.name not in names]
    try:
        record.full_clean(others, validate_unique=False, validate_constraints=False)
    except ValidationError as error:
        raise InvalidFields(
            {
                "" if name == NON_FIELD_ERRORS else columns.get(name, name): " ".join(texts)
                for name, texts in error.message_dict.items()
            }
        ) from None


def save_all(actor: Actor, records: Sequence[Tracked], fields: Collection[str]) -> None:
    """Records of one model. Of those that exist, `fields` are updated."""
    if not records:
        return
    model = type(records[0])
    new, known = ([each for each in records if bool(each.pk) is flag] for flag in (False, True))
    history = {"batch_size": BATCH, "default_user": author(actor), "default_date": clock.now()}
    stored = model._base_manager.in_bulk([each.pk for each in known])
    bulk_create_with_history(new, model, **history)
    bulk_update_with_history(known, model, list(fields), **history)
    kind = Capitalised(model._meta.verbose_name)
    added = [(Phrase("{kind} added.", kind=kind), each) for each in new]
    changed = [
        (Phrase("{kind} changed. {changes}", kind=kind, changes=changes), each)
        for each in known
        if (changes := _changes(stored[each.pk], each, fields))
    ]
    audit_all(actor, Kind.RECORD, [*added, *changed])


def _changes(old: Tracked, new: Tracked, names: Collection[str]) -> list[Phrase]:
    fields: list[Any] = [new._meta.get_field(name) for name in names]
    return [
        Phrase(
            "{field}: {old} → {new}",
            field=Capitalised(field.verbose_name),
            old=shown_value(field, field.value_from_object(old)),
            new=shown_value(field, field.value_from_object(new)),
        )
        for field in fields
        if field.value_from_object(old) != field.value_from_object(new)
    ]


class SetupStep(NamedTuple):
    """An import's place in the first-day checklist.

    A new installation's admin is asked for the list, if the provider sells this offer.
    """

    offer_key: str
    text: StrOrPromise
    hint: StrOrPromise


class ListImporter(Importer):
    """Imports a provider's list. Each column is a field, and rows match records by `code`."""

    model: type[ProviderRecord]
    list_name: str
    need: SetupStep | None = None
    permission = ProviderRecord.kept_by
    intro: StrOrPromise = _(
        "A row updates the record with its code, or adds one. The others stay as they are."
    )

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        table.require_unique("code")
        records: Any = self.model._default_manager.filter(provider=upload.provider)
        known: dict[str, Any] = {record.code.casefold(): record for record in records}
        report, to_save = ImportReport(url=reverse(self.list_name)), []
        for row in upload.stepping(table.records):
            values = dict(row.values)
            record: Any = known.get(values.get("code", "").casefold())
            if record:
                del values["code"]
            record = record or self.model(provider=upload.provider)
            changes = fill(record, values)
            with table.checking(row):
                validate(record, values)
            if not changes:
                report.unchanged += 1
                continue
            to_save.append(record)
            if record.pk:
                report.change(row, Phrase("{part}: {label}", part=record.code, label=changes))
            else:
                report.add(row, Phrase("{part}: {label}", part=record.code, label=str(record)))
        table.check()
        if not upload.is_preview:
            save_all(upload.actor, to_save, [column.name for column in self.columns])
        return report
