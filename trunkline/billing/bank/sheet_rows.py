"""Sorting a bank's spreadsheet into entries, balances and what is neither."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from django.utils.translation import gettext as _

from trunkline.billing.bank.layouts import DATES, Roles, UnclearColumns, lacking, roles_of
from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.numbers import POINT, AnyAmountCell
from trunkline.spreadsheets.tables import (
    HEADER_WITHIN,
    MAX_ROWS,
    Row,
    is_header,
    is_no_data,
    plain,
    readings_of,
    signature_of,
    table_start,
    tidy,
)
from trunkline.spreadsheets.workbooks import is_workbook

PREVIEW_ROWS = 6
SIGNED = AnyAmountCell(may_be_negative=True)
_MONEY = ("amount", "credit", "debit")
# As `plain` writes them. A date or a currency may follow.
_BALANCES = {
    "opening": "saldo(contabile)?iniziale|saldopoczatkowe|soldeinitial|anciensolde|soldeprecedent"
    "|(opening|starting)balance|balancebroughtforward|anfangssaldo",
    "closing": "saldo(contabile)?finale|saldokoncowe|soldefinal|nouveausolde"
    "|(closing|ending)balance|balancecarriedforward|endsaldo",
    "other": "saldo(contabile|disponibile|dostepne)|solde(crediteur|debiteur)|availablebalance"
    r"|(saldo|solde|balance)(?=(al|au|na|on|at|asof)\d)",
}
_AFTER_LABEL = r"((al|au|na|on|at|asof)?\d+)?(eur|euro|pln|gbp|usd|chf)?"
_SUM = re.compile("total|saldo|solde|balance|suma|razem|lacznie|obroty")

NumberedRow = tuple[int, list[str]]


@dataclass
class BankSheet:
    """A table's entries as text, by role. `balances` are its opening and closing ones."""

    name: str
    signature: str
    headings: dict[str, str]
    entries: list[Row] = field(default_factory=list)
    balances: dict[str, Row] = field(default_factory=dict)


@dataclass
class _Reading:
    """One sheet, or a text split by one separator."""

    name: str
    first: list[NumberedRow]
    rest: Iterable[NumberedRow]

    @property
    def start(self) -> int:
        return table_start([cells for _line, cells in self.first])

    @property
    def top(self) -> list[str]:
        return self.first[self.start][1]

    @property
    def fullness(self) -> tuple[int, int]:
        """Decimal commas split some rows, but only the true separator splits the header too."""
        widths = [len(cells) for _line, cells in self.first if len(cells) > 1]
        return len(widths), sum(widths)


def find_sheet(
    content: bytes, language: str, chosen: Roles | None, remembered: Mapping[str, Roles]
) -> BankSheet:
    """By the columns `chosen` now, those remembered, or the headers. Empty `chosen` asks."""
    readings = _readings(content, language)
    fullest = max(readings, key=lambda each: each.fullness)
    roles = remembered.get(signature_of(fullest.top)) if chosen is None else chosen
    if roles and len(roles) == len(fullest.top):
        return _sorted(fullest, fullest.start, roles, is_header(fullest.top))
    found = [sheet for each in readings if chosen is None and (sheet := _by_headers(each))]
    filled = [sheet for sheet in found if sheet.entries] or found[:1]
    if len(filled) > 1 and is_workbook(content):
        message = _("Several sheets have these columns: %(sheets)s. Keep one, or hide the others.")
        raise _refusal(message % {"sheets": ", ".join(sheet.name for sheet in filled)})
    if filled:
        return filled[0]
    guess = roles_of(fullest.top)
    message = _("Say what each column holds.")
    if chosen is None:
        missing = {"columns": ", ".join(lacking(guess))}
        message = f"{_('No header row names these columns: %(columns)s.') % missing} {message}"
    unclear = UnclearColumns(message, field="file")
    unclear.sample = [cells for _line, cells in fullest.first[fullest.start :][:PREVIEW_ROWS]]
    unclear.guess = guess
    raise unclear


def _readings(content: bytes, language: str) -> list[_Reading]:
    readings = []
    for sheet in readings_of(content, language):
        tidied = ((line, [tidy(cell) for cell in raw]) for line, raw in sheet.rows)
        rows = (row for row in tidied if any(row[1]))
        if first := list(islice(rows, HEADER_WITHIN)):
            readings.append(_Reading(sheet.name, first, rows))
    if not readings:
        raise _refusal(_("The file is empty."))
    return readings


def _by_headers(reading: _Reading) -> BankSheet | None:
    for start, (_line, cells) in enumerate(reading.first):
        if not lacking(roles := roles_of(cells)):
            return _sorted(reading, start, roles, has_header=True)
    return None


def _sorted(reading: _Reading, start: int, roles: Roles, has_header: bool) -> BankSheet:
    header = reading.first[start][1] if has_header else [""] * len(roles)
    headings = {
        role: cell or role for cell, role in reversed([*zip(header, roles, strict=True)]) if role
    }
    sheet = BankSheet(reading.name, signature_of(reading.first[start][1]), headings)
    for line, cells in reading.first[:start]:
        _note_balance(sheet, line, cells, ())
    width = 1 + max(place for place, role in enumerate(roles) if role or header[place])
    named = 1 + max((place for place, cell in enumerate(header) if cell), default=width - 1)
    last_line = 0
    for line, cells in chain(reading.first[start + has_header :], reading.rest):
        if cells == header or is_no_data(cells) or _note_balance(sheet, line, cells, roles):
            continue
        row = _by_role(cells, roles)
        if _is_entry(row, cells):
            # In a workbook, that is a note in the margin.
            if not reading.name and any(cells[named if len(cells) > len(header) else width :]):
                message = _(
                    "Line %(line)s has more cells than the header. Is a separator not quoted?"
                )
                raise _refusal(message % {"line": line})
            if len(sheet.entries) == MAX_ROWS:
                raise _refusal(_("The file has more than %(limit)s rows.") % {"limit": MAX_ROWS})
            sheet.entries.append(Row(line, row))
            last_line = line
        elif sheet.entries and line == last_line + 1 and _continues(row):
            sheet.entries[-1].cells["text"] += f" {row['text']}"
            last_line = line
    return sheet


def _by_role(cells: Sequence[str], roles: Roles) -> dict[str, str]:
    pairs = list(zip(roles, chain(cells, [""] * len(roles)), strict=False))
    row = {role: cell for role, cell in pairs if role}
    if "text" in row:
        row["text"] = " ".join(cell for role, cell in pairs if role == "text" and cell)
    return row


def _is_entry(row: Mapping[str, str], cells: Sequence[str]) -> bool:
    """With a date or an amount it is one, and is refused if it lacks the other."""
    if any(re.match(r"\d|\w{3,9}\.? \d\d?,? \d{4}$", row.get(role, "")) for role in DATES):
        return True
    is_sum = any(_SUM.match(plain(cell)) for cell in cells if cell != row.get("payer"))
    is_sum = is_sum and not row.get("payer")
    return not is_sum and any(_is_amount(row.get(role, "")) for role in _MONEY)


def _continues(row: Mapping[str, str]) -> bool:
    return [role for role, cell in row.items() if cell] == ["text"]


def _note_balance(sheet: BankSheet, line: int, cells: Sequence[str], roles: Roles) -> bool:
    """A balance's label is all the words in its row: “saldo finale” may also be a payer's text."""
    words = [cell for cell in cells if re.search(r"[^\W\d]{4}", cell)]
    payer = _by_role(cells, roles).get("payer")
    if len(words) != 1 or (payer and payer != words[0]):
        return False
    label = plain(words[0])
    for kind, names in _BALANCES.items():
        if re.fullmatch(f"({names}){_AFTER_LABEL}", label):
            figures = [place for place, cell in enumerate(cells) if _is_amount(cell)]
            if figures and not (kind == "opening" and kind in sheet.balances):
                is_debit = list(roles[figures[-1] : figures[-1] + 1]) == ["debit"]
                column = "debit" if is_debit else "credit"
                figure = {"credit": "", "debit": "", column: cells[figures[-1]]}
                sheet.balances[kind] = Row(line, figure)
            return True
    return False


def _is_amount(cell: str) -> bool:
    try:
        SIGNED.read(cell, POINT)
    except InvalidInput:
        return False
    return True


def _refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="file")
