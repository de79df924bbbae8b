"""ISO 20022 bank statements (camt.053), of any version."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from lxml import etree

from trunkline.billing.bank.movements import ANY_DAY, BankStatement, Movement, require_possible
from trunkline.core.errors import InvalidInput
from trunkline.core.money import require_payable, total
from trunkline.core.periods import Span
from trunkline.spreadsheets.tables import MAX_ROWS, tidy

Node = etree._Element

_AMOUNT = re.compile(r"[0-9]{1,11}(\.[0-9]{0,3}0*)?|\.[0-9]{1,3}0*")
_STARTS_AS_XML = re.compile(rb"[\xef\xbb\xbf\xff\xfe\x00\s]*<")


def is_xml(content: bytes) -> bool:
    return bool(_STARTS_AS_XML.match(content[:1000]))


def read_camt(content: bytes, days: Span = ANY_DAY) -> BankStatement:
    statements = _all(_parsed(content), "BkToCstmrStmt/Stmt")
    if not statements:
        raise _refusal(_("This XML is no CAMT.053 statement."))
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
    return read


def _parsed(content: bytes) -> Node:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(content.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        message = _("The XML is broken in line %(line)s. Download the statement again.")
        raise _refusal(message % {"line": error.lineno}) from None
    if root.getroottree().docinfo.doctype:
        raise _refusal(_("A statement must have no DOCTYPE."))
    return root


def _movements(entry: Node, days: Span) -> Iterator[Movement]:
    direction = _text(entry, "CdtDbtInd")
    if direction not in ("CRDT", "DBIT"):
        raise InvalidInput(_("%(element)s is missing or wrong.") % {"element": "CdtDbtInd"})
    is_booked = _text(entry, "Sts/Cd", "Sts") in ("BOOK", "")
    if not is_booked or (direction == "DBIT" and _text(entry, "RvslInd") not in ("true", "1")):
        return
    sign, day = -1 if direction == "DBIT" else 1, require_possible(_day(entry), days)
    amount, currency = _money(entry, "Amt")
    parts = _parts(entry, amount, currency)
    for details, share in parts:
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


def _day(entry: Node) -> date:
    text = _text(entry, "ValDt/Dt", "ValDt/DtTm", "BookgDt/Dt", "BookgDt/DtTm")
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        raise InvalidInput(_("%(element)s is missing or wrong.") % {"element": "ValDt"}) from None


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
