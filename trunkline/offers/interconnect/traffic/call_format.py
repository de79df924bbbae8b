"""The call record of §6.4, in the layouts that switches and offices give it."""

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.core.calendars import start_of
from trunkline.core.errors import NotOffered
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.offers.interconnect.queries import lpss_of
from trunkline.offers.interconnect.rules.rate_calls import LONGEST_CALL
from trunkline.usage.engine import Engine
from trunkline.usage.formats import Input, RecordFormat
from trunkline.usage.staging.cells import Cells, SqlColumn

_IN = (
    "in",
    "incoming",
    "inbound",
    "i",
    "przychodzace",
    "przychodzacy",
    "przychodzaca",
    "wejsciowe",
    "we",
)
_OUT = (
    "out",
    "outgoing",
    "outbound",
    "o",
    "wychodzace",
    "wychodzacy",
    "wychodzaca",
    "wyjsciowe",
    "wy",
)
_ASTERISK = {"a_number": 1, "b_number": 2, "start": 9, "answered": 10, "seconds": 13}
# All the attempts of one Asterisk call share its id, so the channel tried is part of it.
_ASTERISK_ID = {"id": 16, "leg": 6}
_ASTERISK_CUSTOM = {"a_number": 1, "b_number": 2, "start": 8, "answered": 9, "seconds": 12}
_DISPOSITIONS = {"ANSWERED", "NO ANSWER", "BUSY", "FAILED", "CONGESTION"}
_FREESWITCH = {"a_number": 1, "b_number": 2, "start": 4, "answered": 5, "seconds": 8, "id": 10}


class CallFormat(RecordFormat):
    has_customer_side = True
    inputs: Mapping[str, Input] = {
        "start": Input(
            _("Date and time of the start"),
            (
                "start time",
                "start stamp",
                "start epoch",
                "calldate",
                "początek",
                "rozpoczęcie",
                "data i czas",
                "data i godzina",
                "początek połączenia",
                "data i czas rozpoczęcia",
                "data i czas rozpoczęcia połączenia",
            ),
        ),
        "date": Input(
            _("Or else the date"), ("data", "data rozpoczęcia", "data połączenia", "dzień")
        ),
        "time": Input(
            _("And the time"), ("godzina", "godzina rozpoczęcia", "czas rozpoczęcia", "czas")
        ),
        "seconds": Input(
            _("Length, in seconds or as h:mm:ss"),
            (
                "billsec",
                "duration",
                "length",
                "sekundy",
                "czas trwania",
                "czas trwania (s)",
                "czas trwania połączenia",
                "czas połączenia",
                "długość",
            ),
        ),
        "direction": Input(
            _("Direction, unless all are calls to the provider"),
            ("kierunek", "kierunek połączenia"),
        ),
        "a_number": Input(
            _("Calling number (A)"),
            (
                "numer a",
                "numer użytkownika a",
                "abonent a",
                "nr a",
                "src",
                "caller",
                "caller id number",
            ),
        ),
        "b_number": Input(
            _("Called number (B)"),
            (
                "numer b",
                "numer użytkownika b",
                "abonent b",
                "nr b",
                "dst",
                "callee",
                "destination number",
            ),
        ),
        "answered": Input(
            _("Time of the answer, if any"), ("answer", "answer stamp", "answer epoch")
        ),
        "id": Input(_("Id, if any"), ("call id", "uuid", "identyfikator", "id połączenia")),
    }

    def missing(self, found: Collection[str]) -> list[str]:
        has_start = any(name in found for name in ("start", "date"))
        return ["start"] * (not has_start) + [
            name for name in ("seconds", "a_number", "b_number") if name not in found
        ]

    def without_header(self, row: Sequence[str]) -> dict[str, int] | None:
        has_id = len(row) > 16 and re.search(r"\d\.\d+$", row[16])
        if len(row) >= 16 and row[14] in _DISPOSITIONS:
            return _ASTERISK | (_ASTERISK_ID if has_id else {})
        if len(row) >= 15 and row[13] in _DISPOSITIONS:
            return _ASTERISK_CUSTOM | ({"id": 16, "leg": 5} if has_id else {})
        if len(row) >= 13 and re.fullmatch(r"\d+ \d+ [A-Z_]+", " ".join(row[7:10])):
            return _FREESWITCH
        return None

    def columns(self, cells: Cells) -> list[SqlColumn]:
        began = cells.date_and_time("start")
        if "answered" in cells:
            # The charged time runs from the answer.
            began = f"coalesce(nullif(nullif({cells.text('answered')}, ''), '0'), {began})"
        seconds = cells.let(cells.number("seconds"))
        is_incoming = "true"
        if "direction" in cells:
            ours, theirs = (_OUT, _IN) if cells.is_mirrored else (_IN, _OUT)
            is_incoming = cells.word("direction", {"true": ours, "false": theirs})
        return [
            cells.start(began),
            SqlColumn(
                "milliseconds",
                f"if({seconds} BETWEEN 0 AND {LONGEST_CALL}, ceil({seconds} *"
                f" 1000)::UINTEGER, NULL)",
                cells["seconds"],
                _("is not a length in seconds or as h:mm:ss, of up to 31 days, or is ambiguous"),
                "seconds",
            ),
            SqlColumn(
                "is_incoming",
                is_incoming,
                cells["direction"],
                _("is neither in nor out"),
                "direction",
            ),
            SqlColumn("a_number", cells.text("a_number")),
            # A row that was cut short has none.
            SqlColumn("b_number", f"nullif({cells.text('b_number')}, '')", problem=_("is empty")),
        ]

    def uncounted(self, engine: Engine, agreement: Agreement) -> list[Phrase]:
        if (lpss := lpss_of(agreement)) is None:
            return []

        def calls(comparison: str, day: date) -> int:
            since = int(start_of(day, agreement.zone).timestamp())
            return engine.value(f"SELECT count(*) FROM records WHERE start {comparison} {since}")

        notes, first = [], lpss.started_on
        if early := calls("<", first):
            notes.append(
                Phrase(
                    "Calls before the launch on {day}: {count}. They cost nothing.",
                    day=first,
                    count=early,
                )
            )
        last = min(filter(None, [lpss.ended_on, agreement.ends_on]), default=date.max)
        if last < date.max and (late := calls(">=", last + DAY)):
            notes.append(
                Phrase(
                    "Calls after the last day, {day}: {count}. They cost nothing.",
                    day=last,
                    count=late,
                )
            )
        return notes

    def require_ready(self, agreement: Agreement) -> None:
        if lpss_of(agreement) is None:
            raise NotOffered(
                _("Traffic counts from the launch of the LPSS, which is still to come."),
                field="agreement",
            )
