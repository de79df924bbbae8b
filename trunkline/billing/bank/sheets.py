"""Statements as online banking saves them: CSV, xlsx or ods."""

import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from django.utils.translation import gettext as _

from trunkline.billing.bank import balances
from trunkline.billing.bank.layouts import AMOUNTS, DATES, Roles
from trunkline.billing.bank.movements import (
    ANY_DAY,
    BankStatement,
    Movement,
    iban_in,
    require_possible,
)
from trunkline.billing.bank.sheet_rows import SIGNED, BankSheet, find_sheet
from trunkline.core.errors import InvalidInput
from trunkline.core.money import ZERO, require_payable
from trunkline.core.periods import Span
from trunkline.spreadsheets.cells import ChoiceCell
from trunkline.spreadsheets.columns import FileColumn, Record, table_of
from trunkline.spreadsheets.conventions import Conventions
from trunkline.spreadsheets.dates import DATE
from trunkline.spreadsheets.numbers import currency_in
from trunkline.spreadsheets.tables import TextTable

_DIRECTION = ChoiceCell(
    {
        1: ("C", "credit", "crdt", "cr", "avere", "a", "uznanie", "ma", "in", "h"),
        -1: ("D", "debit", "dbit", "dr", "dare", "obciążenie", "wn", "out", "s"),
    }
)
_BOOKED = (
    "booked, book, completed, complete, posted, settled, cleared, executed, processed, ok,"
    " contabilizzato, contabilizzata, eseguito, eseguita, completato, comptabilisé, comptabilisée,"
    " exécuté, effectué, terminé, validé, zaksięgowana, zaksięgowane, zaksięgowano, zrealizowana,"
    " zrealizowane, wykonana, zakończono, gebucht"
)
_NOT_BOOKED = (
    "pending, pdng, processing, scheduled, authorised, authorized, reverted, reversed, declined,"
    " rejected, failed, cancelled, canceled, non contabilizzato, da contabilizzare, autorizzato,"
    " in attesa, in sospeso, stornato, annullato, rifiutato, en attente, en cours, à venir, annulé,"
    " annulée, rejeté, refusé, oczekująca, oczekujące, w toku, blokada, odrzucona, anulowana,"
    " cofnięto, vorgemerkt"
)
_STATUS = ChoiceCell({True: _BOOKED.split(", "), False: _NOT_BOOKED.split(", ")})
_FIGURES = (*AMOUNTS, "debit", "fee", "balance")
_TEXTS = ("currency", "valuta", "payer", "payer_iban", "text", "bank_reference")
COLUMNS = (
    *(FileColumn(name, reader=DATE) for name in DATES),
    *(FileColumn(name, reader=SIGNED) for name in _FIGURES),
    FileColumn("direction", reader=_DIRECTION),
    FileColumn("status", reader=_STATUS),
    *map(FileColumn, _TEXTS),
)


def read_sheet(
    content: bytes,
    *,
    language: str,
    currency: str,
    conventions: Conventions,
    days: Span = ANY_DAY,
    chosen: Roles | None = None,
    remembered: Mapping[str, Roles] | None = None,
) -> BankStatement:
    """`currency` is that of the rows which name none. It may be empty. Money came on `days`."""
    sheet = find_sheet(content, language, chosen, remembered or {})
    if not sheet.entries and not sheet.balances:
        raise InvalidInput(_("There is no row below the header."), field="file")
    entries = TextTable(sheet.name, sheet.headings, sheet.entries, [])
    sides = dict.fromkeys(("credit", "debit"), _("Balance"))
    stated = TextTable(sheet.name, sides, list(sheet.balances.values()), [])
    table = table_of([(entries, COLUMNS), (stated, COLUMNS)], conventions)
    ends = dict(zip(sheet.balances, table.records[len(sheet.entries) :], strict=True))
    table.records = [each for each in table.records[: len(sheet.entries)] if _is_booked(each)]
    movements = table.each(lambda record: _movement(record, currency, days))
    table.check()
    _require_balances(sheet, table.records, ends)
    incoming = [movement for movement in movements if movement]
    skipped = len(sheet.entries) - len(incoming)
    return BankStatement(incoming, skipped=skipped, signature=sheet.signature)


def _is_booked(record: Record) -> bool:
    # Some banks show what is blocked or under way with neither a booking date nor an amount.
    is_announced = record.cells.get("booking_date") == "" and not _change(record)
    return record["status"] is not False and not is_announced


def _change(record: Record) -> Decimal:
    amount: Decimal | None = record["amount"]
    if amount is None:
        amount = (record["credit"] or ZERO) - abs(record["debit"] or ZERO)
    return -abs(amount) if record["direction"] == -1 else amount


def _movement(record: Record, usual_currency: str, days: Span) -> Movement | None:
    headings = record.source.headings
    date_column = next(name for name in DATES if name in headings)
    amount_column = "credit" if record["amount"] is None and "credit" in headings else "amount"
    if record[amount_column] is None and amount_column == "amount" and record["debit"] is None:
        raise InvalidInput(_("This field is required."), field=amount_column)
    if (amount := _change(record)) <= 0:
        return None
    day = next(filter(None, (record[name] for name in DATES)), None)
    if day is None:
        raise InvalidInput(_("This field is required."), field=date_column)
    currency = _currency(record, amount_column, usual_currency)
    require_payable(amount, currency, amount_column)
    return Movement(
        require_possible(day, days, date_column),
        amount,
        currency,
        record["payer"] or "",
        record["text"] or "",
        record["bank_reference"] or "",
        payer_iban=iban_in(record["payer_iban"] or ""),
        booked_on=record["booking_date"] or record["date"],
        source="sheet",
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


def _require_balances(sheet: BankSheet, booked: list[Record], ends: Mapping[str, Record]) -> None:
    by_currency = defaultdict[str, list[balances.BalanceStep]](list)
    for record in booked:
        change = _change(record) - abs(record["fee"] or ZERO)
        by_currency[record["currency"]].append(
            balances.BalanceStep(record.line, change, record["balance"])
        )
    for steps in by_currency.values():
        balances.require_running(steps)
    if {"opening", "closing"} <= sheet.balances.keys() and len(by_currency) < 2:
        changes = (step.change for steps in by_currency.values() for step in steps)
        closing = ends["closing"]
        balances.require_sum(_change(ends["opening"]), changes, _change(closing), closing.line)
