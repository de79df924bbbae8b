"""Which column of a bank's spreadsheet holds what."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.tables import plain

# What each column holds, from left to right. One that is not read has "".
Roles = Sequence[str]

ROLES = {
    "value_date": _("Value date"),
    "booking_date": _("Booking date"),
    "date": _("Date"),
    "amount": _("Amount"),
    "credit": _("Money in"),
    "debit": _("Money out"),
    "direction": _("In or out"),
    "fee": _("Bank's fee"),
    "balance": _("Balance"),
    "currency": _("Currency"),
    "status": _("Status"),
    "payer": _("Payer"),
    "payer_iban": _("Payer's IBAN"),
    "text": _("Text"),
    "bank_reference": _("Bank's reference"),
}
DATES, AMOUNTS = ("value_date", "date", "booking_date"), ("amount", "credit")

# Of two headers for one role, the one listed first is taken.
_HEADERS = {
    "value_date": "value date, data valuta, date de valeur, date valeur, valeur, data waluty,"
    " valutadatum, wertstellung, fecha valor",
    "date": "date, data, data operazione, date d'opération, date opération, date de l'opération,"
    " data operacji, data transakcji, completed date, transaction date, dateop, datum, fecha",
    "booking_date": "booking date, posting date, data contabile, data registrazione,"
    " date comptable, date de comptabilisation, data księgowania, buchungstag, buchungsdatum",
    "amount": "amount, importo, montant, kwota, kwota operacji, kwota transakcji,"
    " transaction amount, montant de l'opération, gross, betrag, umsatz, importe",
    "credit": "credit, credits, credit amount, paid in, money in, avere, entrate, accrediti,"
    " accredito, importo avere, montant crédit, uznania, uznanie, wpływy, ma, haben",
    "debit": "debit, debits, debit amount, paid out, money out, dare, uscite, addebiti, addebito,"
    " importo dare, montant débit, obciążenia, obciążenie, wydatki, wn, soll",
    "direction": "direction, d/c, c/d, d/a, debit/credit, credit/debit, dare/avere, segno, sens,"
    " strona, soll/haben",
    "fee": "fee, fees, commissione, frais, prowizja",
    "balance": "balance, running balance, saldo, solde, saldo po operacji, saldo po transakcji,"
    " saldo progressivo, kontostand",
    "currency": "currency, divisa, devise, waluta, währung",
    # In Italian this is either the currency or the value date.
    "valuta": "valuta",
    "status": "status, state, stato, statut, état, stan, status transakcji",
    "payer": "payer, payer name, name, counterparty, counterparty name, partner name, ordinante,"
    " controparte, donneur d'ordre, émetteur, nom de la contrepartie, nadawca, kontrahent,"
    " dane kontrahenta, nazwa kontrahenta, nazwa nadawcy, nadawca/odbiorca, odbiorca/zleceniodawca,"
    " auftraggeber, other party",
    "payer_iban": "payer iban, counterparty iban, partner iban, iban ordinante, iban controparte,"
    " rachunek nadawcy, rachunek kontrahenta, nr rachunku kontrahenta",
    "text": "text, reference, remittance, payment reference, memo, causale, motif, communication,"
    " tytuł, tytułem, verwendungszweck, concepto, details, description, descrizione, dettagli,"
    " libellé, détail, informations complémentaires, opis, szczegóły, buchungstext,"
    " particulars, narrative",
    "bank_reference": "bank reference, transaction id, cro, trn, référence bancaire,"
    " numer referencyjny, nr transakcji",
}
_KNOWN = {
    plain(header): (role, rank)
    for role, headers in _HEADERS.items()
    for rank, header in enumerate(headers.split(","))
}
_UNIT = re.compile(
    r"[(\[].*|\b(in |en |w )?(euros?|eur|pln|zł|gbp|usd|chf|jpy)\b|[€£$]", re.IGNORECASE
)


class UnclearColumns(InvalidInput):
    """Staff must say what each column holds. `sample` are the table's first rows."""

    code = "unclear_columns"
    sample: Sequence[Sequence[str]] = ()
    guess: Roles = ()


def roles_of(header: Sequence[str]) -> list[str]:
    """A text may have several columns, and runs on into those that have no header."""
    meanings = [_meaning(cell) for cell in header]
    roles: list[str] = []
    for cell, (role, rank) in zip(header, meanings, strict=True):
        is_best = role not in roles and rank == min(r for other, r in meanings if other == role)
        runs_on = not cell and roles[-1:] == ["text"]
        roles.append("text" if runs_on or role == "text" else role * is_best)
    # Which of two columns with the same header is the money, only staff can tell.
    doubled = {role for role, rank in meanings if meanings.count((role, rank)) > 1}
    return ["" if role in doubled & {*AMOUNTS, "debit"} else role for role in roles]


def lacking(roles: Roles) -> list[str]:
    needs = {"date": DATES, "amount": AMOUNTS}
    return [need for need, each in needs.items() if not set(each) & set(roles)]


def chosen_roles(text: str) -> list[str]:
    """From `date,,amount,text`."""
    roles = [role.strip().lower() for role in text.split(",")]
    if unknown := [role for role in roles if role and role not in ROLES]:
        message = _("No column can be “%(role)s”. Write one of: %(roles)s.")
        facts = {"role": unknown[0][:40], "roles": ", ".join(ROLES)}
        raise InvalidInput(message % facts, field="columns")
    if twice := [role for role in ROLES if role != "text" and roles.count(role) > 1]:
        message = _("Two columns stand for “%(column)s”.")
        raise InvalidInput(message % {"column": ROLES[twice[0]]}, field="columns")
    if lacking(roles):
        raise InvalidInput(_("Choose a date, and an amount or the money in."), field="columns")
    return roles


def _meaning(header: str) -> tuple[str, int]:
    header = header[:200]
    if found := _KNOWN.get(plain(header)) or _KNOWN.get(plain(_UNIT.sub("", header))):
        return found
    # “Descrizione estesa” is a text, but “Kwota blokady” is not the amount.
    first_word = plain(next(iter(re.findall(r"[^\W_]+", header)), ""))
    return ("text", 0) if _KNOWN.get(first_word, ("",))[0] == "text" else ("", 0)
