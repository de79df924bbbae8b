"""Cells as people type, paste or save them, turned into those that a document holds."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from itertools import count
from typing import IO

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.core.languages import active_language
from trunkline.offers.defined.document.yaml_text import MOST_VALUES
from trunkline.offers.defined.formulas.bands import read_band, read_bound
from trunkline.offers.defined.formulas.values import MOST_DECIMALS
from trunkline.spreadsheets.cells import TEXT
from trunkline.spreadsheets.conventions import QUESTIONS, Unclear
from trunkline.spreadsheets.numbers import COMMA, POINT, AnyAmountCell, currency_in
from trunkline.spreadsheets.tables import content_of, is_total, readings_of, tidy
from trunkline.spreadsheets.workbooks import StoredNumber, is_workbook

Cells = list[list[str]]

_AMOUNT = AnyAmountCell(places=MOST_DECIMALS, may_be_negative=True)
_DIGITS = re.compile(r"[0-9]+(?:[.,'’][0-9]+| [0-9]{3}(?![0-9]))*")
_MIDNIGHT = re.compile(r"(?<=^[0-9]{4}-[0-9]{2}-[0-9]{2})[ T]00:00:00$")


def as_pasted(rows: Iterable[Sequence[str]]) -> str:
    """With tabs between the cells, as a spreadsheet copies them."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue()


def pasted_cells(text: str) -> Cells:
    """Rows of one length, without the blank ones."""
    try:
        return _rectangle(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error:
        raise InvalidInput(_("This cannot be read as a table.")) from None


def without_blank_columns(rows: Cells) -> Cells:
    return [list(row) for row in zip(*filter(any, zip(*rows, strict=True)), strict=True)]


def cells_in_file(file: IO[bytes]) -> Cells:
    """The file's one table, from its headings on, without a title, notes or totals."""
    content, readings, refusal = content_of(file), {}, None
    for number, sheet in enumerate(readings_of(content, active_language())):
        try:
            readings[sheet.name or number] = _rectangle(cells for _line, cells in sheet.rows)
        except InvalidInput as error:
            refusal = refusal or error
    found = {name: rows for name, rows in readings.items() if _fit(rows)[0] > 1}
    if refusal and (is_workbook(content) or not found):
        raise refusal
    if not found:
        raise InvalidInput(_("This cannot be read as a table."))
    if is_workbook(content) and len(found) > 1:
        message = _("Several sheets have these columns: %(sheets)s. Keep one, or hide the others.")
        raise InvalidInput(message % {"sheets": ", ".join(map(str, found))})
    # Commas come first and may be decimal marks, so any other separator wins a tie.
    rows = max(reversed(found.values()), key=_fit)
    width = _fit(rows)[1]
    first = next(n for n, row in enumerate(rows) if _filled(row) >= width)
    if first and _filled(rows[first - 1]) == width - 1 > 1:
        # A heading is missing, as the one in the corner often is.
        first -= 1
    headings, *body = rows[first:]
    while body and _filled(body[-1]) == 1:
        body.pop()
    kept = [row for row in body if row != headings and not is_total(row) and not _is_rule(row)]
    return without_blank_columns([headings, *kept])


def _rectangle(rows: Iterable[Sequence[str]]) -> Cells:
    kept, width = [], 0
    for row in rows:
        cells = [tidy(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(cells)
            width = max(width, len(cells))
        if len(kept) * width > MOST_VALUES:
            raise InvalidInput(_("A table has at most %(count)s cells.") % {"count": MOST_VALUES})
    return [row + [""] * (width - len(row)) for row in kept]


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _is_rule(row: Sequence[str]) -> bool:
    return all(re.fullmatch(r"[-=_:]{2,}|", cell) for cell in row)


def _fit(rows: Cells) -> tuple[int, int]:
    """How many rows have the commonest width above one, and that width."""
    widths = Counter(width for width in map(_filled, rows) if width > 1)
    return max(((times, width) for width, times in widths.items()), default=(0, 0))


def plain_cells(rows: Cells, stored: Collection[str], mark: str, currency: str) -> Cells:
    """With each number written with a point, and no thousands mark or currency.

    Cells that are `stored` already stay. Of the others, 1.257 is read by the decimal `mark`, or
    else as the rest of them show. The first row is that of the headings.
    """
    texts = {cell for row in rows for cell in row if not isinstance(cell, StoredNumber)}
    numbers = {cell: _numbers_in(cell) for cell in texts if cell not in stored}
    ways = [_AMOUNT.ways(number) for found in numbers.values() for number in found]
    shown = {way for each in ways if len(each) == 1 for way in each}
    mark = mark or (shown.pop() if len(shown) == 1 else "")

    def plain(cell: str, row: int) -> str:
        if isinstance(cell, StoredNumber) or cell not in numbers:
            return str(cell)
        where = _("Row %(row)s, “%(cell)s”") % {"row": row, "cell": cell[:40]}
        try:
            return _plain(cell, numbers[cell], mark, currency)
        except InvalidInput as error:
            raise InvalidInput(f"{where}: {error.message}", field=error.field) from None

    return [[plain(cell, number) for cell in row] for number, row in enumerate(rows)]


def _is_amount(text: str) -> bool:
    with suppress(InvalidInput):
        _AMOUNT.read(text, POINT)
        return True
    return False


def _numbers_in(cell: str) -> list[str]:
    """The amount that it is, or the figures of its band, percentage or duration."""
    if cell.isdecimal() or _MIDNIGHT.search(cell) or re.fullmatch(r"[0-9]+(-[0-9]+){2}", cell):
        return []
    # A postcode such as 00-950 is no band.
    if re.fullmatch(r"0[0-9]+-[0-9]+|[0-9]+-0[0-9]+", cell):
        return []
    if _is_amount(cell):
        return [cell]
    rising = count(1)
    pattern = _DIGITS.sub(lambda _found: str(next(rising)), cell)
    found = _DIGITS.findall(cell) if read_band(pattern) or read_bound(pattern) is not None else []
    return found if all(map(_is_amount, found)) else []


def _plain(cell: str, numbers: list[str], mark: str, currency: str) -> str:
    if numbers == [cell]:
        if (named := currency_in(cell, currency)) not in (None, currency):
            message = _("This is in %(found)s, but the offer is in %(currency)s.")
            raise InvalidInput(message % {"found": named, "currency": currency})
        return _written(cell, mark)
    if numbers:
        return _DIGITS.sub(lambda found: _written(found[0], mark), cell)
    return _MIDNIGHT.sub("", TEXT.read(cell, ""))


def _written(number: str, mark: str) -> str:
    """It keeps its decimals, since the working shows 30.00 as it was written."""
    ways = _AMOUNT.ways(number)
    if len(ways) == 2 and not mark:
        raise Unclear(QUESTIONS["decimal_mark"], field="decimal_mark")
    way = next(iter(ways)) if len(ways) == 1 else mark or POINT
    value = _AMOUNT.read(number, way).normalize()
    decimals = re.search(rf"[{',' if way == COMMA else '.'}]([0-9]+)", number)
    exact = f"{value:f}"
    places = max(len(decimals[1]) if decimals else 0, len(exact.partition(".")[2]))
    return exact if "e" in number.lower().replace("eur", "") else f"{value:.{places}f}"
