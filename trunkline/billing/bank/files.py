"""Reading whatever file a bank gives: one statement in any format, or a zip of them."""

import zipfile
import zlib
from collections.abc import Iterator
from io import BytesIO
from pathlib import PurePosixPath

from django.utils.translation import gettext as _
from stdnum import iban

from trunkline.accounts.models import Agreement, Provider
from trunkline.accounts.offers import OFFERS
from trunkline.billing.bank.camt import is_xml, read_camt
from trunkline.billing.bank.layouts import Roles
from trunkline.billing.bank.movements import BankStatement
from trunkline.billing.bank.mt940 import is_mt940, read_mt940
from trunkline.billing.bank.same_money import LEEWAY
from trunkline.billing.bank.sheets import read_sheet
from trunkline.billing.einvoices.formats import language_of
from trunkline.billing.models import BankLayout
from trunkline.core import clock
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import Span
from trunkline.core.plausible_days import days_past
from trunkline.spreadsheets.conventions import Conventions
from trunkline.spreadsheets.tables import MAX_ROWS

MOST_FILES = 400
MOST_UNPACKED_MEGABYTES = 50
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
# Copies for people, and signatures.
_BESIDE_STATEMENTS = (".pdf", ".p7s", ".sig")


def read_statements(
    provider: Provider, content: bytes, conventions: Conventions, chosen: Roles | None
) -> list[tuple[str, BankStatement]]:
    """Each with its name in the zip, if it came in one."""
    read: list[tuple[str, BankStatement]] = []
    for name, each in _unpacked(content):
        try:
            read.append((name, _read(provider, each, conventions, chosen)))
        except InvalidInput as refusal:
            refusal.message = f"{name}: {refusal.message}" if name else refusal.message
            raise
        if sum(len(statement.movements) for _name, statement in read) > MAX_ROWS:
            raise _refusal(_("The file has more than %(limit)s rows.") % {"limit": MAX_ROWS})
    if not read:
        raise _refusal(_("This zip holds no statement."))
    return read


def _unpacked(content: bytes) -> Iterator[tuple[str, bytes]]:
    if not content.startswith(b"PK") or not zipfile.is_zipfile(BytesIO(content)):
        yield "", content
        return
    try:
        archive = zipfile.ZipFile(BytesIO(content))
        if _WORKBOOK_PARTS & set(archive.namelist()):
            yield "", content
            return
        parts = sorted(filter(_may_be_statement, archive.infolist()), key=lambda p: p.filename)
        size = sum(part.file_size for part in parts)
        if len(parts) > MOST_FILES or size > MOST_UNPACKED_MEGABYTES * 2**20:
            message = _("A zip may hold %(files)s statements, of %(size)s MB together.")
            raise _refusal(message % {"files": MOST_FILES, "size": MOST_UNPACKED_MEGABYTES})
        for part in parts:
            with archive.open(part) as packed:
                yield part.filename, packed.read(part.file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise _refusal(_("This zip is damaged or has a password.")) from None


def _may_be_statement(part: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(part.filename.lower())
    is_hidden = path.name.startswith(".") or path.name == "thumbs.db"
    return bool(part.file_size) and not is_hidden and path.suffix not in _BESIDE_STATEMENTS


def _read(
    provider: Provider, content: bytes, conventions: Conventions, chosen: Roles | None
) -> BankStatement:
    today, language = clock.today(provider.zone), language_of(provider)
    # A bank may value a transfer on one of the next working days.
    days = Span(days_past(today).first, today + LEEWAY)
    if chosen == [] and (is_xml(content) or is_mt940(content)):
        raise _refusal(_("Only a spreadsheet has columns to choose."))
    if is_xml(content):
        return _require_own(provider, read_camt(content, days))
    if is_mt940(content):
        return _require_own(provider, read_mt940(content, language, days))
    offers = Agreement.objects.filter(provider=provider).values_list("offer_key", flat=True)
    currencies = {OFFERS[key].currency for key in offers.order_by().distinct()}
    layouts = BankLayout.objects.filter(provider=provider)
    return read_sheet(
        content,
        language=language,
        currency=currencies.pop() if len(currencies) == 1 else "",
        conventions=conventions,
        days=days,
        chosen=chosen,
        remembered=dict(layouts.values_list("signature", "roles")),
    )


def _require_own(provider: Provider, statement: BankStatement) -> BankStatement:
    foreign = set(map(iban.compact, statement.ibans)) - {iban.compact(provider.iban)}
    if foreign & set(map(iban.compact, Provider.objects.values_list("iban", flat=True))):
        raise _refusal(_("This is the statement of another provider's account."))
    return statement


def _refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="file")
