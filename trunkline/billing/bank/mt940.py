"""SWIFT's MT940 statements. The `mt-940` package reads the tags, but each bank has its details."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from io import StringIO
from typing import Any

from django.utils.translation import gettext as _
from mt940.parser import parse_statements

from trunkline.billing.bank.balances import require_sum
from trunkline.billing.bank.movements import (
    ANY_DAY,
    BankStatement,
    Movement,
    end_to_end_in,
    iban_in,
    require_possible,
)
from trunkline.core.errors import InvalidInput
from trunkline.core.money import require_payable
from trunkline.core.periods import Span
from trunkline.spreadsheets.encodings import decoded
from trunkline.spreadsheets.tables import MAX_ROWS, tidy

_OPENING = re.compile(rb"[\r\n]:60[FM]:[CD]")
_SUBFIELD_MARK = re.compile(r"\w{0,4}([?~<^>])\d\d")
_TEXT_FIELDS, _NAME_FIELDS = (*range(20, 30), *range(60, 64)), (32, 33)
# A subfield or line this long was cut in the middle of a word.
_FULL_SUBFIELD, _FULL_LINE = 27, 65


def is_mt940(content: bytes) -> bool:
    return bool(_OPENING.search(content[:5000].replace(b"\0", b"")))


def read_mt940(content: bytes, language: str, days: Span = ANY_DAY) -> BankStatement:
    lines = decoded(content, language).splitlines()
    if sum(line.startswith(":61:") for line in lines) > MAX_ROWS:
        raise _refusal(_("The file has more than %(limit)s rows.") % {"limit": MAX_ROWS})
    starts = [0, *[n for n, line in enumerate(lines) if line.startswith(":20:")][1:]]
    read = BankStatement()
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        _read_page(dict(enumerate(lines[start:end], start + 1)), days, read)
    return read


def _read_page(lines: Mapping[int, str], days: Span, read: BankStatement) -> None:
    page = _parsed(lines)
    opening, closing = (
        page.data.get(f"final_{end}_balance") or page.data.get(f"intermediate_{end}_balance")
        for end in ("opening", "closing")
    )
    if not (opening and closing):
        message = _("The statement from line %(line)s lacks a balance. Download it again.")
        raise _refusal(message % {"line": min(lines)})
    entries = [transaction.data for transaction in page]
    changes = [_change(entry) for entry in entries]
    closing_line = max(_lines_with(":62", lines))
    require_sum(opening.amount.amount, changes, closing.amount.amount, closing_line)
    read.ibans |= {iban_in(page.data.get("account_identification") or "")} - {""}
    for line, entry in zip(_lines_with(":61:", lines), entries, strict=False):
        if entry["status"] == "D" or not _change(entry):
            read.skipped += 1
            continue
        try:
            read.movements.append(_movement(entry, opening.amount.currency, days))
        except InvalidInput as fault:
            raise _refusal(f"{_('Line %(line)s') % {'line': line}}: {fault.message}") from None


def _parsed(lines: Mapping[int, str]) -> Any:
    text = "\n".join(line.strip("\x01\x03") for line in lines.values())
    try:
        return parse_statements(StringIO(text), processors={"post_transaction_details": []})[0]
    except (RuntimeError, ValueError, ArithmeticError, LookupError) as error:
        unread = str(error.args[-1] if error.args else "").partition("\n")[0]
        line = next((n for n, each in lines.items() if unread and unread in each), min(lines))
        message = _("The MT940 statement cannot be read from line %(line)s.")
        raise _refusal(message % {"line": line}) from None


def _lines_with(tag: str, lines: Mapping[int, str]) -> list[int]:
    return [number for number, line in lines.items() if line.lstrip().startswith(tag)]


def _change(entry: Mapping[str, Any]) -> Decimal:
    """RC takes back a credit, and RD a debit."""
    amount: Decimal = abs(entry["amount"].amount)
    return amount if entry["status"] in ("C", "RD") else -amount


def _movement(entry: Mapping[str, Any], currency: str, days: Span) -> Movement:
    require_payable(abs(_change(entry)), currency)
    name, account, text = _details(entry.get("transaction_details") or "")
    booked_on = entry.get("guessed_entry_date")
    return Movement(
        require_possible(date.fromordinal(entry["date"].toordinal()), days),
        _change(entry),
        currency,
        tidy(name),
        tidy(text or entry.get("extra_details") or ""),
        end_to_end_in(entry.get("bank_reference") or ""),
        payer_iban=iban_in(account),
        end_to_end=end_to_end_in(entry.get("customer_reference") or ""),
        booked_on=booked_on and date.fromordinal(booked_on.toordinal()),
        source="mt940",
    )


def _details(details: str) -> tuple[str, str, str]:
    """The payer's name, their account and the text, from numbered subfields or from /NAME/ tags."""
    unbroken = details.replace("\n", "")
    if mark := _SUBFIELD_MARK.match(unbroken):
        parts = re.split(rf"{re.escape(mark[1])}(\d\d)", unbroken)
        fields = dict(zip(map(int, parts[1::2]), parts[2::2], strict=True))
        name, text = (
            _joined((fields[n] for n in numbers if n in fields), _FULL_SUBFIELD)
            for numbers in (_NAME_FIELDS, _TEXT_FIELDS)
        )
        return name, fields.get(38) or fields.get(31, ""), text
    name, account = (
        "".join(re.findall(f"/{tag}/([^/]*)", unbroken)[:1]) for tag in ("NAME", "IBAN")
    )
    return name, account, _joined(details.splitlines(), _FULL_LINE)


def _joined(parts: Iterable[str], full: int) -> str:
    return "".join(part if len(part) >= full else f"{part} " for part in parts).strip()


def _refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="file")
