"""The platform's answers for many e-invoices at once, from the intermediary's list."""

from typing import IO

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import authorize
from trunkline.accounts.models import Provider, User
from trunkline.accounts.roles import Permission
from trunkline.billing.einvoices.formats import language_of
from trunkline.billing.models import Document
from trunkline.billing.transmissions.operations import record_answer
from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.columns import FileColumn, Record, read_columns

COLUMNS = (
    FileColumn(
        "number",
        ("invoice", "numero", "numero fattura", "fattura", "facture", "numer", "numer faktury"),
        required=True,
    ),
    FileColumn(
        "identifier",
        ("identificativo", "identificativo sdi", "identifiant", "numer ksef", "identyfikator"),
        required=True,
        may_be_empty=True,
    ),
    FileColumn(
        "rejection", ("scarto", "motivo dello scarto", "rejet", "motif", "powód odrzucenia")
    ),
)


@transaction.atomic
def import_answers(*, actor: User, provider: Provider, file: IO[bytes]) -> int:
    """All rows or none. Rows that have no answer yet are skipped. Tells how many were news."""
    authorize(actor, Permission.BILL, provider)
    documents = Document.objects.filter(agreement__provider=provider)

    def record(row: Record) -> bool:
        document = documents.filter(reference=row["number"].upper()).first()
        if document is None:
            raise InvalidInput(_("This provider has no such document."), field="number")
        answer = {name: row[name] or "" for name in ("identifier", "rejection")}
        return any(answer.values()) and record_answer(actor=actor, document=document, **answer)

    table = read_columns(file, COLUMNS, language=language_of(provider))
    table.require_unique("number")
    news = table.each(record)
    table.check()
    return sum(news)
