"""Statements as online banking saves them: CSV, xlsx or ods."""

import re
from dataclasses import replace
from io import BytesIO
from itertools import islice

from django.utils.translation import gettext as _

from trunkline.billing.bank.movements import ANY_DAY, BankStatement, Movement, require_possible
from trunkline.core.errors import InvalidInput
from trunkline.core.money import require_payable
from trunkline.core.periods import Span
from trunkline.spreadsheets.cells import ChoiceCell
from trunkline.spreadsheets.columns import FileColumn, Record, read_columns
from trunkline.spreadsheets.conventions import Conventions
from trunkline.spreadsheets.dates import DATE
from trunkline.spreadsheets.numbers import AnyAmountCell, currency_in
from trunkline.spreadsheets.tables import HEADER_WITHIN, places_in, readings_of

_SIGNED = AnyAmountCell(may_be_negative=True)
_DIRECTION = ChoiceCell(
    {
        1: ("C", "credit", "crdt", "cr", "avere", "a", "uznanie", "ma"),
        -1: ("D", "debit", "dbit", "dr", "dare", "obciążenie", "wn"),
    }
)
COLUMNS = (
    FileColumn("value_date", ("data valuta", "date de valeur", "date valeur", "data waluty"), DATE),
    FileColumn(
        "date",
        ("data", "data operazione", "date d'opération", "date opération", "data operacji"),
        DATE,
    ),
    FileColumn("booking_date", ("data contabile", "date comptable", "data księgowania"), DATE),
    FileColumn("amount", ("importo", "montant", "kwota", "kwota operacji"), _SIGNED),
    FileColumn("credit", ("avere", "entrate", "accrediti", "uznania", "wpływy"), _SIGNED),
    FileColumn("debit", ("dare", "uscite", "addebiti", "obciążenia", "wydatki"), _SIGNED),
    FileColumn("direction", ("d/c", "c/d", "d/a", "segno", "sens", "strona"), _DIRECTION),
    FileColumn("currency", ("divisa", "devise", "waluta")),
    # In Italian this is either the currency or the value date.
    FileColumn("valuta"),
    FileColumn(
        "payer",
        (
            "name",
            "ordinante",
            "controparte",
            "donneur d'ordre",
            "émetteur",
            "nadawca",
            "kontrahent",
        ),
    ),
    FileColumn(
        "text",
        ("reference", "remittance", "causale", "motif", "tytuł", "tytułem", "tytuł przelewu"),
    ),
    FileColumn("description", ("details", "descrizione", "libellé", "opis", "opis operacji")),
    FileColumn(
        "bank_reference",
        ("transaction id", "cro", "trn", "référence bancaire", "numer referencyjny"),
    ),
)
_DATES, _AMOUNTS = ("value_date", "date", "booking_date"), ("amount", "credit")


def read_sheet(
    content: bytes, *, language: str, currency: str, conventions: Conventions, days: Span = ANY_DAY
) -> BankStatement:
    """`currency` is that of the rows which name none. It may be empty. Money came on `days`."""
    needed = _date_and_amount(content, language)
    columns = [
        replace(column, required=column.name in needed, may_be_empty=True) for column in COLUMNS
    ]
    table = read_columns(BytesIO(content), columns, language=language, conventions=conventions)
    movements = table.each(lambda record: _movement(record, needed, currency, days))
    table.check()
    incoming = [movement for movement in movements if movement]
    return BankStatement(incoming, skipped=len(movements) - len(incoming))


def _date_and_amount(content: bytes, language: str) -> tuple[str, str]:
    """Which of the possible columns the file has for each."""
    headers = {column.name: column.headers for column in COLUMNS}
    for sheet in readings_of(content, language):
        for _line, cells in islice(sheet.rows, HEADER_WITHIN):
            found = places_in(cells, headers)
            dates, amounts = (
                [name for name in each if name in found] for each in (_DATES, _AMOUNTS)
            )
            if dates and amounts:
                return dates[0], amounts[0]
    return "date", "amount"


def _movement(
    record: Record, needed: tuple[str, str], usual_currency: str, days: Span
) -> Movement | None:
    date_column, amount_column = needed
    amount = record[amount_column]
    if amount is None and "debit" not in record.values and amount_column == "amount":
        raise InvalidInput(_("This field is required."), field=amount_column)
    if not amount or amount < 0 or record["direction"] == -1:
        return None
    day = next(filter(None, (record[name] for name in _DATES)), None)
    if day is None:
        raise InvalidInput(_("This field is required."), field=date_column)
    currency = _currency(record, amount_column, usual_currency)
    require_payable(amount, currency, amount_column)
    return Movement(
        require_possible(day, days, date_column),
        amount,
        currency,
        record["payer"] or "",
        " ".join(filter(None, [record["text"], record["description"]])),
        record["bank_reference"] or "",
    )


def _currency(record: Record, amount_column: str, usual: str) -> str:
    heading = record.source.headings[amount_column]
    for text in filter(None, (record["currency"], record["valuta"])):
        if found := text.upper() if re.fullmatch("[A-Za-z]{3}", text) else currency_in(text, usual):
            return found
    named = currency_in(record.cells[amount_column], usual) or currency_in(heading, usual)
    if record["currency"] or not (named or usual):
        raise InvalidInput(_("Give the currency, such as EUR or PLN."), field="currency")
    return named or usual
