"""Reading one file into the store. Nothing of it counts until one last, short transaction."""

import csv
from datetime import date, datetime
from itertools import chain, islice
from pathlib import Path
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import translation

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY, Span, add_months
from trunkline.core.phrases import Message, Phrase
from trunkline.core.plausible_days import days_past
from trunkline.infrastructure.files import local_path
from trunkline.infrastructure.locking import lock
from trunkline.usage.engine import Engine, literal, open_engine
from trunkline.usage.events import UsageChanged
from trunkline.usage.formats import FORMATS
from trunkline.usage.models import SourceLayout, UsageImport
from trunkline.usage.staging.layouts import FileLayout, UnclearLayout
from trunkline.usage.staging.tables import Reading
from trunkline.usage.store import imports_in_force, records_in

REJECTIONS_SHOWN = 50
# A switch's clock can be wrong. Such records are kept, with a warning, for their own period.
MOST_MONTHS_AHEAD = 3
_Status = UsageImport.Status


def run_import(import_id: int) -> None:
    """Also for one that is done: it then takes up what a withdrawn file had held before it."""
    while upload := UsageImport.objects.filter(
        pk=import_id, status__in=(_Status.WAITING, _Status.DONE)
    ).first():
        others = _others(upload)
        language = upload.uploaded_by.language_in_use if upload.uploaded_by else ""
        try:
            with translation.override(language or settings.LANGUAGE_CODE), open_engine() as engine:
                found = _read(engine, upload, others)
        except InvalidInput as refusal:
            _give_up(upload, refusal)
            return
        if _commit(upload, others, found):
            return
        _delete_files(found["parquet"], found["rejections"])


def _others(upload: UsageImport) -> list[UsageImport]:
    return list(imports_in_force(upload.agreement, upload.side).exclude(pk=upload.pk))


def _read(engine: Engine, upload: UsageImport, others: list[UsageImport]) -> dict[str, Any]:
    def progress(percent: int) -> None:
        UsageImport.objects.filter(pk=upload.pk, status=_Status.WAITING).update(
            percent_done=percent
        )

    agreement = upload.agreement
    described = SourceLayout.objects.filter(agreement=agreement, side=upload.side)
    saved = {each.signature: FileLayout.model_validate(each.layout) for each in described}
    reading = Reading(
        FORMATS[agreement.offer_key],
        agreement.offer,
        saved,
        upload.is_mirrored,
        upload.is_day_first,
        _possible_days(upload),
    )
    progress(10)
    staged = reading.stage(engine, local_path(upload.original.name))
    progress(50)
    staged.drop_duplicates(records_in(others))
    progress(75)
    parquet, rejections = engine.scratch / "records.parquet", engine.scratch / "rejections.csv"
    # Trying for a dictionary of phone numbers costs more time than it saves space.
    engine.run(f"COPY records TO {literal(parquet)} (DICTIONARY_SIZE_LIMIT 1000)")
    with rejections.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(chain([("line", "reason")], staged.rejections()))
    # Local midnight is always on a full hour.
    hours = engine.stream("SELECT DISTINCT start // 3600 * 3600 FROM records")
    months = {
        datetime.fromtimestamp(hour, agreement.zone).date().replace(day=1) for (hour,) in hours
    }
    tomorrow = start_of(_received_on(upload) + DAY, agreement.zone)
    ((ahead,),) = engine.rows(
        f"SELECT count(*) FROM records WHERE start >= {int(tomorrow.timestamp())}"
    )
    return {
        "dated_ahead": ahead,
        "uncounted": FORMATS[agreement.offer_key].uncounted(engine, agreement),
        "months": sorted(month.isoformat() for month in months),
        "records": staged.records,
        "duplicates": staged.duplicates,
        "rejected": staged.rejected,
        "first_rejections": list(islice(staged.rejections(), REJECTIONS_SHOWN)),
        "parquet": "" if upload.is_preview else _keep(parquet),
        "rejections": _keep(rejections),
    }


def _received_on(upload: UsageImport) -> date:
    return upload.uploaded_at.astimezone(upload.agreement.zone).date()


def _possible_days(upload: UsageImport) -> Span:
    """As of the day on which it came, however late it is read."""
    days = days_past(_received_on(upload))
    return Span(days.first, add_months(days.last, MOST_MONTHS_AHEAD))


def _keep(path: Path) -> str:
    with path.open("rb") as file:
        return default_storage.save(f"usage/{uuid4()}{path.suffix}", File(file))


def _delete_files(*names: str) -> None:
    for name in filter(None, names):
        default_storage.delete(name)


@transaction.atomic
def _commit(upload: UsageImport, others: list[UsageImport], found: dict[str, Any]) -> bool:
    """Unless another import, or a withdrawal, came between: then the file must be read again."""

    def state(imports: list[UsageImport]) -> list[object]:
        return [(each.status, each.parquet.name) for each in imports]

    assumed = state([upload, *others])
    lock(upload.agreement)
    lock(upload)
    if state([upload, *_others(upload)]) != assumed:
        return False
    is_first_time, ahead = upload.status == _Status.WAITING, found.pop("dated_ahead")
    status = _Status.PREVIEWED if upload.is_preview else _Status.DONE
    UsageImport.objects.filter(pk=upload.pk).update(
        **found, status=status, percent_done=100, is_stale=False
    )
    if upload.is_preview:
        timeline.record(upload, SYSTEM, Phrase("The preview is ready. No record counts yet."))
        return True
    counts = {name: found[name] for name in ("records", "duplicates", "rejected")}
    sentence = Phrase(
        "Records kept: {records}. Duplicates: {duplicates}. Rejected: {rejected}.", **counts
    )
    if not is_first_time:
        sentence = Phrase("Read again, as another file was withdrawn. {counts}", counts=sentence)
    timeline.record(
        upload, SYSTEM, sentence, tell=upload.uploader_addresses() if found["rejected"] else []
    )
    if ahead and is_first_time:
        sentence = Phrase(
            "Records dated after today: {count}. If their dates are wrong, withdraw the file.",
            count=ahead,
        )
        timeline.record(upload, SYSTEM, sentence, tell=upload.uploader_addresses())
    publish(UsageChanged(agreement_id=upload.agreement_id, months=found["months"]))
    return True


@transaction.atomic
def _give_up(upload: UsageImport, refusal: InvalidInput) -> None:
    lock(upload)
    if upload.status != _Status.WAITING:
        raise refusal
    upload.status, upload.problem = _Status.FAILED, refusal.message
    if isinstance(refusal, UnclearLayout):
        upload.status, upload.sample = _Status.UNCLEAR, refusal.sample
    upload.save()
    sentence = Phrase("Nothing was imported. {why}", why=Message(refusal.message))
    timeline.record(upload, SYSTEM, sentence, tell=upload.uploader_addresses())
