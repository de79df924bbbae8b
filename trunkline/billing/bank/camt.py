"""ISO 20022 bank statements (camt.052, .053 and .054), of any version and in any envelope."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from lxml import etree

from trunkline.billing.bank.balances import require_sum
from trunkline.billing.bank.movements import (
    ANY_DAY,
    BankStatement,
    Movement,
    end_to_end_in,
    iban_in,
    require_possible,
)
from trunkline.billing.xml_files import parsed_xml
from trunkline.core.errors import InvalidInput
from trunkline.core.money import require_payable, total
from trunkline.core.periods import Span
from trunkline.spreadsheets.tables import MAX_ROWS, tidy

Node = etree._Element

_AMOUNT = re.compile(r"0*[0-9]{1,11}(\.[0-9]{0,3}0*)?|\.[0-9]{1,3}0*")
_KINDS = {"Rpt": "camt.052", "Stmt": "camt.053", "Ntfctn": "camt.054"}
_STARTS_AS_XML = re.compile(rb"[\xef\xbb\xbf\xff\xfe\x00\s]*<")


def is_xml(content: bytes) -> bool:
    return bool(_STARTS_AS_XML.match(content[:1000]))


def read_camt(content: bytes, days: Span = ANY_DAY) -> BankStatement:
    statements = list(parsed_xml(content).iter(*(f"{{*}}{name}" for name in _KINDS)))
    if not statements:
        raise _refusal(_("This XML is no CAMT.053, .052 or .054 statement."))
    entries = [entry for statement in statements for entry in _all(statement, "Ntry")]
    if len(entries) > MAX_ROWS:
        raise _refusal(_("The file has more than %(limit)s rows.") % {"limit": MAX_ROWS})
    read = BankStatement(ibans={_text(each, "Acct/Id/IBAN") for each in statements} - {""})
    for number, entry in enumerate(entries, 1):
        try:
            movements = list(_movements(entry, days))
        except InvalidInput as fault:
            facts = {"number": number, "line": entry.sourceline, "fault": fault.message}
            raise _refusal(_("Entry %(number)s, line %(line)s: %(fault)s") % facts) from None
        read.movements += movements
        read.skipped += not movements
    for statement in statements:
        _require_balances(statement)
    return read


def _require_balances(statement: Node) -> None:
    stated = {_text(each, "Tp/CdOrPrtry/Cd"): each for each in _all(statement, "Bal")}
    opening, closing = stated.get("OPBD", stated.get("PRCD")), stated.get("CLBD")
    if opening is not None and closing is not None:
        changes = (_signed(each) for each in _all(statement, "Ntry") if _is_booked(each))
        require_sum(_signed(opening), changes, _signed(closing), closing.sourceline or 1)


def _signed(node: Node) -> Decimal:
    if not _AMOUNT.fullmatch(text := _text(node, "Amt")):
        fault = _("%(element)s is missing or wrong.") % {"element": "Amt"}
        raise _refusal(f"{_('Line %(line)s') % {'line': node.sourceline}}: {fault}")
    return -Decimal(text) if _text(node, "CdtDbtInd") == "DBIT" else Decimal(text)


def _is_booked(entry: Node) -> bool:
    return _text(entry, "Sts/Cd", "Sts/Prtry", "Sts") in ("BOOK", "")


def _movements(entry: Node, days: Span) -> Iterator[Movement]:
    direction = _text(entry, "CdtDbtInd")
    if direction not in ("CRDT", "DBIT"):
        raise InvalidInput(_("%(element)s is missing or wrong.") % {"element": "CdtDbtInd"})
    is_outgoing = direction == "DBIT" and _text(entry, "RvslInd") not in ("true", "1")
    if is_outgoing or not _is_booked(entry):
        return
    sign, day = -1 if direction == "DBIT" else 1, require_possible(_day(entry), days)
    amount, currency = _money(entry, "Amt")
    parts = _parts(entry, amount, currency)
    booked_on = _day(entry, "BookgDt") if _all(entry, "BookgDt") else None
    source = _KINDS[etree.QName(next(entry.iterancestors())).localname]
    for details, share in parts:
        accounts = _below(details, "DbtrAcct/{*}Id/{*}IBAN")
        reference = _text(entry, "AcctSvcrRef") or _text(details, "Refs/AcctSvcrRef")
        names = details.iterfind(".//{*}RltdPties/{*}Dbtr//{*}Nm")
        if share:
            yield Movement(
                day,
                sign * share,
                currency,
                tidy(" ".join(dict.fromkeys(name.text or "" for name in names))),
                _remittance(details) or _text(entry, "AddtlNtryInf"),
                reference,
                payer_iban=iban_in(accounts[0]) if len(accounts) == 1 else "",
                end_to_end=tidy(", ".join(filter(end_to_end_in, _below(details, "EndToEndId")))),
                booked_on=booked_on,
                batch_amount=sign * amount if len(parts) > 1 else None,
                source=source,
            )


def _parts(entry: Node, amount: Decimal, currency: str) -> list[tuple[Node, Decimal]]:
    """A collective entry is taken apart only if its transfers add up to it."""
    transfers, paths = _all(entry, "NtryDtls/TxDtls"), ("Amt", "AmtDtls/TxAmt/Amt")
    if len(transfers) > 1 and all(_text(transfer, *paths) for transfer in transfers):
        shares, currencies = zip(*(_money(each, *paths) for each in transfers), strict=True)
        if total(shares) == amount and set(currencies) == {currency}:
            return list(zip(transfers, shares, strict=True))
    return [(entry, amount)]


def _remittance(details: Node) -> str:
    paths = ("Ustrd", "CdtrRefInf/{*}Ref", "RfrdDocInf/{*}Nb", "AddtlRmtInf")
    found = [node for path in paths for node in details.iterfind(f".//{{*}}{path}")]
    found = found or details.findall(".//{*}AddtlTxInf")
    return tidy(" ".join(node.text or "" for node in found))


def _below(node: Node, path: str) -> list[str]:
    return list(dict.fromkeys(each.text or "" for each in node.iterfind(f".//{{*}}{path}")))


def _day(entry: Node, element: str = "ValDt") -> date:
    text = _text(entry, f"{element}/Dt", f"{element}/DtTm", "BookgDt/Dt", "BookgDt/DtTm")
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        raise InvalidInput(_("%(element)s is missing or wrong.") % {"element": element}) from None


def _money(node: Node, *paths: str) -> tuple[Decimal, str]:
    for amount in (found for path in paths for found in _all(node, path)):
        text, currency = (amount.text or "").strip(), amount.get("Ccy", "").upper()
        if _AMOUNT.fullmatch(text) and re.fullmatch("[A-Z]{3}", currency):
            require_payable(Decimal(text), currency)
            return Decimal(text), currency
    raise InvalidInput(_("%(element)s is missing or wrong.") % {"element": "Amt"})


def _all(node: Node, path: str) -> list[Node]:
    return node.findall("/".join(f"{{*}}{name}" for name in path.split("/")))


def _text(node: Node, *paths: str) -> str:
    """Of the first of these that has any."""
    texts = ((found.text or "").strip() for path in paths for found in _all(node, path))
    return next(filter(None, texts), "")


def _refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="file")
