"""Reading whatever file a bank gives: one statement in any format, or a zip of them."""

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
from trunkline.spreadsheets.zips import unpacked

MOST_FILES = 400
# Copies for people, and signatures.
_BESIDE_STATEMENTS = (".pdf", ".p7s", ".sig")


def read_statements(
    provider: Provider, content: bytes, conventions: Conventions, chosen: Roles | None
) -> list[tuple[str, BankStatement]]:
    """Each with its name in the zip, if it came in one."""
    read: list[tuple[str, BankStatement]] = []
    for name, each in unpacked(content, MOST_FILES, leaving_out=_BESIDE_STATEMENTS):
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
