"""The platform's answers for many e-invoices at once, from a list or from SdI's own files."""

from typing import IO

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import authorize
from trunkline.accounts.models import Provider, User
from trunkline.accounts.roles import Permission
from trunkline.billing.bank.camt import is_xml
from trunkline.billing.einvoices.formats import language_of
from trunkline.billing.models import Document
from trunkline.billing.transmissions.operations import record_answer
from trunkline.billing.transmissions.sdi_messages import read_sdi_message, record_sdi_message
from trunkline.core.errors import InvalidInput, Refusal
from trunkline.spreadsheets.columns import FileColumn, Record, read_columns
from trunkline.spreadsheets.tables import content_of
from trunkline.spreadsheets.zips import unpacked

MOST_MESSAGES = 2000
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
    parts = list(unpacked(content_of(file), MOST_MESSAGES))
    if any(not name and not _is_message(content) for name, content in parts):
        file.seek(0)
        return _import_list(actor, provider, file)
    return _import_messages(actor, provider, parts)


def _is_message(content: bytes) -> bool:
    return is_xml(content) and b"schemas-microsoft-com" not in content[:2000]


def _import_messages(actor: User, provider: Provider, parts: list[tuple[str, bytes]]) -> int:
    news, found = 0, False
    for name, content in parts:
        try:
            if content.startswith(b"PK"):
                raise InvalidInput(_("This is a zip within the zip. Import it by itself."))
            if is_xml(content) and (message := read_sdi_message(content)):
                news, found = news + record_sdi_message(actor, provider, message), True
        except Refusal as refusal:
            raise InvalidInput(
                ": ".join(filter(None, [name, refusal.message])), field="file"
            ) from None
    if not found:
        raise InvalidInput(_("This holds no receipt or notice of SdI."), field="file")
    return news


def _import_list(actor: User, provider: Provider, file: IO[bytes]) -> int:
    documents = Document.objects.filter(agreement__provider=provider)

    def record(row: Record) -> bool:
        document = documents.filter(reference=row["number"].upper()).first()
        if document is None:
            raise InvalidInput(_("This provider has no such document."), field="number")
        answer = {name: row[name] or "" for name in ("identifier", "rejection")}
        return any(answer.values()) and record_answer(
            actor=actor,
            document=document,
            is_refusal="EC02" in answer["rejection"].upper(),
            **answer,
        )

    table = read_columns(file, COLUMNS, language=language_of(provider))
    table.require_unique("number")
    news = table.each(record)
    table.check()
    return sum(news)
