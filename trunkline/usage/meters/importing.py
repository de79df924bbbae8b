"""Readings and samples from spreadsheets."""

import re
from collections.abc import Collection
from datetime import UTC, datetime
from decimal import Decimal
from typing import Generic, TypeVar

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require
from trunkline.imports.importers import IMPORTS, Importer, Upload
from trunkline.imports.reports import ImportReport, Outcome
from trunkline.infrastructure.locking import lock
from trunkline.orders.models import Service
from trunkline.spreadsheets.columns import FileColumn, FileTable, Record
from trunkline.spreadsheets.dates import DayOrMonthCell, MomentCell
from trunkline.spreadsheets.numbers import NumberCell
from trunkline.spreadsheets.tables import plain
from trunkline.usage.meters import operations
from trunkline.usage.meters.logbook import (
    READING_PLACES,
    SAMPLE_PLACES,
    ReadingLogbook,
    SampleLogbook,
)
from trunkline.usage.meters.queries import has_meters
from trunkline.usage.meters.terms import MeterKind
from trunkline.web.forms import MAX_TEXT_LENGTH

LogbookT = TypeVar("LogbookT", ReadingLogbook, SampleLogbook)

_SERVICE = FileColumn(
    "service",
    ("reference", "servizio", "usługa"),
    required=True,
    help=_("The service's reference."),
    example="SRV-2026-00012",
)
_METER = FileColumn(
    "meter",
    ("contatore", "compteur", "licznik"),
    help=_("Its key or its name. Empty if the service has only one."),
)


class _Logbooks(Generic[LogbookT]):
    """Those that a file's rows name. Their services are locked in one order, before any is read."""

    def __init__(
        self, upload: Upload, table: FileTable, kind: type[LogbookT], kinds: Collection[MeterKind]
    ) -> None:
        self._kind: type[LogbookT] = kind
        self._kinds = kinds
        named = {record["service"].upper() for record in table.records if record["service"]}
        theirs = Service.objects.filter(agreement__provider=upload.provider, reference__in=named)
        self._services = {service.reference: service for service in theirs.order_by("pk")}
        for service in () if upload.is_preview else self._services.values():
            lock(service)
        self._as_written: dict[tuple[str, str], LogbookT] = {}
        self.opened: dict[tuple[int, str], LogbookT] = {}

    def of(self, record: Record) -> LogbookT:
        names = record["service"].upper(), record["meter"] or ""
        if names not in self._as_written:
            if (service := self._services.get(names[0])) is None:
                raise InvalidInput(_("The provider has no such service."), field="service")
            meter = operations.meter_named(service, names[1], self._kinds)
            if (service.pk, meter.key) not in self.opened:
                self.opened[service.pk, meter.key] = self._kind(service, meter)
            self._as_written[names] = self.opened[service.pk, meter.key]
        return self._as_written[names]


class MeterImporter(Importer):
    permission = Permission.BILL

    def is_of_use_to(self, user: User) -> bool:
        return has_meters(user)


class ReadingImporter(MeterImporter):
    key = "readings"
    title = _("Meter readings")
    intro = _("A month's use, or a counter on a day. A row corrects what is recorded for the same.")
    columns = (
        _SERVICE,
        _METER,
        FileColumn(
            "day",
            ("date", "month", "data", "giorno", "mese", "jour", "mois", "dzień", "miesiąc"),
            DayOrMonthCell(),
            required=True,
            help=_("The month or any day of it. For a counter, the day at whose end it was read."),
            example="2026-03-31",
        ),
        FileColumn(
            "value",
            (
                *("reading", "quantity", "lettura", "valore", "quantità"),
                *("relevé", "valeur", "quantité", "odczyt", "wartość", "ilość"),
            ),
            NumberCell(READING_PLACES),
            required=True,
            help=_("In the meter's own unit."),
            example="1440.5",
        ),
        FileColumn(
            "reason",
            ("motivo", "motif", "powód"),
            help=_("Why it is corrected. Otherwise the file's name is noted."),
        ),
    )

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        report = ImportReport(url=reverse("metered-month-list"))
        logbooks = _Logbooks(upload, table, ReadingLogbook, operations.READ)
        first_rows: dict[object, Record] = {}
        noted = []
        for record in upload.stepping([each for each in table.records if not each.is_faulty]):
            with table.checking(record):
                logbook = logbooks.of(record)
                _require_unit(record, logbook.meter.unit, "value")
                day = logbook.day_named_by(record["day"])
                first = first_rows.setdefault((logbook, day), record)
                if first["value"] != record["value"]:
                    message = _("Line %(line)s has it too.") % {"line": first.line}
                    raise InvalidInput(message, field="day")
                reason = (record["reason"] or upload.filename or "—")[:MAX_TEXT_LENGTH]
                outcome, sentence = logbook.note(day, record["value"], reason)
                what = Phrase("{part}: {label}", part=logbook.service.reference, label=sentence)
                if outcome == Outcome.UNCHANGED:
                    report.unchanged += 1
                else:
                    (report.add if outcome == Outcome.ADDED else report.change)(record, what)
                    noted.append((record, logbook, day))
        for record, logbook, day in noted:
            with table.checking(record):
                logbook.require_rising(day)
        table.check()
        for logbook in () if upload.is_preview else logbooks.opened.values():
            logbook.save(upload.actor)
        return report


class _RateCell(NumberCell):
    def is_blank(self, text: str) -> bool:
        """Monitoring tools have these words for a poll that failed."""
        return super().is_blank(text) or text.lower() in ("nan", "-nan", "null", "n/a", "u")


def _rate(name: str, *headers: str) -> FileColumn:
    return FileColumn(
        name,
        headers,
        _RateCell(SAMPLE_PLACES),
        required=True,
        may_be_empty=True,
        help=_("In the meter's own unit."),
        example="412.7",
    )


class SampleImporter(MeterImporter):
    key = "samples"
    title = _("Traffic samples")
    intro = _("Inbound and outbound rates, every few minutes. A row corrects any of the same time.")
    most_rows = 100_000
    columns = (
        _SERVICE,
        _METER,
        FileColumn(
            "time",
            (
                *("timestamp", "date", "datetime", "date and time", "data", "ora", "data e ora"),
                *("heure", "date et heure", "horodatage", "czas", "data i godzina"),
            ),
            MomentCell(),
            required=True,
            help=_("Date and time. Without Z or an offset, it is the offer's local time."),
            example="2026-03-31 09:05",
        ),
        _rate("inbound", "in", "rx", "traffic in", "entrata", "entrant", "przychodzący"),
        _rate("outbound", "out", "tx", "traffic out", "uscita", "sortant", "wychodzący"),
    )

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        report = ImportReport(url=reverse("metered-month-list"))
        logbooks = _Logbooks(upload, table, SampleLogbook, operations.SAMPLED)
        checked, gaps = set[object](), 0
        for record in upload.stepping([each for each in table.records if not each.is_faulty]):
            if record["inbound"] is None and record["outbound"] is None:
                gaps += 1
                continue
            with table.checking(record):
                logbook = logbooks.of(record)
                if (logbook, record.source.sheet) not in checked:
                    checked.add((logbook, record.source.sheet))
                    _require_unit(record, logbook.meter.unit, "inbound", "outbound")
                _note_sample(logbook, record, report)
        table.check()
        for logbook in logbooks.opened.values():
            if summary := logbook.summary:
                part = logbook.service.reference
                report.totals.append(Phrase("{part}: {label}", part=part, label=summary))
            if not upload.is_preview:
                logbook.save(upload.actor, upload.filename)
        if gaps:
            report.warnings.append(Phrase("Rows without rates are left out: {count}.", count=gaps))
        return report


def _note_sample(logbook: SampleLogbook, record: Record, report: ImportReport) -> None:
    moment = _moment_of(record, logbook)
    rates: list[Decimal] = [require(record[name], name) for name in ("inbound", "outbound")]
    outcome = logbook.note(moment, *rates)
    if outcome == Outcome.UNCHANGED:
        report.unchanged += 1
    elif outcome == Outcome.ADDED:
        # The totals tell of these. The rows that are shown are kept for corrections.
        report.added += 1
    else:
        at = logbook.region.local(moment)
        report.change(record, Phrase("{part}: {label}", part=logbook.service.reference, label=at))


def _moment_of(record: Record, logbook: SampleLogbook) -> datetime:
    moment: datetime = record["time"]
    if moment.tzinfo:
        return moment
    if re.search("utc|gmt", record.source.headings["time"], re.IGNORECASE):
        return moment.replace(tzinfo=UTC)
    # A file in local time has an hour twice when the clocks go back.
    local = logbook.region.local(moment)
    return local.replace(fold=1) if logbook.has_seen(local) else local


def _require_unit(record: Record, unit: str, *columns: str) -> None:
    """A column headed “In (bit/s)” would be charged a million times over as Mbit/s."""
    for column in columns:
        named = re.search(r"[(\[](.+)[)\]]", record.source.headings[column])
        if named and unit and _unit(named[1]) != _unit(unit):
            message = _("The meter counts in %(unit)s, and the header names another unit.")
            raise InvalidInput(message % {"unit": unit}, field=column)


def _unit(text: str) -> str:
    return re.sub(r"(bps|bitps)$", "bits", plain(re.sub(r"b/s$", "bps", text)))


IMPORTS.register_all({each.key: each for each in (ReadingImporter(), SampleImporter())})
