"""SdI's receipts and notices, as an intermediary passes them on."""

import re
from functools import partial
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _
from lxml import etree

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import Provider
from trunkline.activity import timeline
from trunkline.billing.einvoices.base import one_line
from trunkline.billing.models import Transmission
from trunkline.billing.transmissions.operations import record_answer
from trunkline.billing.xml_files import parsed_xml
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock

_Status = Transmission.Status
_REJECTIONS = ("RicevutaScarto", "NotificaScarto")
_UNDELIVERED = ("RicevutaImpossibilitaRecapito", "AttestazioneTrasmissioneFattura")
_KINDS = (
    *_REJECTIONS,
    *_UNDELIVERED,
    "RicevutaConsegna",
    "NotificaMancataConsegna",
    "NotificaDecorrenzaTermini",
    "NotificaEsito",
)
_FILE_NAME = re.compile(r"([A-Z]{2}\w{2,28}?)_([0-9A-Z]{5})\.XML(\.P7M)?")


class SdiMessage(NamedTuple):
    kind: str
    identifier: str
    filename: str
    invoice_number: str
    # Why it was rejected, or refused by a public body.
    fault: str


def read_sdi_message(content: bytes) -> SdiMessage | None:
    """None for another XML file, such as the invoice itself or its metadata."""
    root = parsed_xml(content)
    if (kind := etree.QName(root).localname) not in _KINDS:
        return None

    def text(name: str, within: etree._Element = root) -> str:
        return one_line(within.findtext(f".//{{*}}{name}") or "")

    fault = ""
    if kind in _REJECTIONS:
        errors = (
            f"{text('Codice', each)} {text('Descrizione', each)}"
            for each in root.iterfind(".//{*}Errore")
        )
        fault = "\n".join(errors) or kind
    elif kind == "NotificaEsito":
        if (outcome := text("Esito")) not in ("EC01", "EC02"):
            raise InvalidInput(
                _("%(element)s is missing or wrong.") % {"element": "Esito"}, field="file"
            )
        fault = f"EC02 {text('Descrizione')}".strip() if outcome == "EC02" else ""
    if not (identifier := text("IdentificativoSdI")):
        raise InvalidInput(
            _("%(element)s is missing or wrong.") % {"element": "IdentificativoSdI"}, field="file"
        )
    return SdiMessage(kind, identifier, text("NomeFile"), text("NumeroFattura"), fault)


def record_sdi_message(actor: Actor, provider: Provider, message: SdiMessage) -> bool:
    """They come in any order, and some twice. Tells whether this one is news."""
    transmission, is_latest_file = _concerned(provider, message)
    lock(transmission)
    document, status = transmission.document, transmission.status
    answer = partial(record_answer, actor=actor, document=document)
    if status == _Status.WITHHELD:
        return False
    if message.kind in _REJECTIONS:
        # SdI also rejects a second copy of what it has accepted.
        is_overtaken = status in Transmission.ON_RECORD or not is_latest_file
        return not is_overtaken and answer(rejection=message.fault)
    if message.fault:
        return answer(identifier=message.identifier, rejection=message.fault, is_refusal=True)
    is_news = status != _Status.REFUSED and answer(identifier=message.identifier)
    undelivered = Phrase(
        "SdI could not deliver the e-invoice. It is issued, and the buyer must be sent a copy."
    )
    if message.kind in _UNDELIVERED and not timeline.has_recorded(document, undelivered):
        timeline.record(
            document, SYSTEM, undelivered, private=True, tell=document.staff_addresses()
        )
        return True
    return is_news


def _concerned(provider: Provider, message: SdiMessage) -> tuple[Transmission, bool]:
    """By its file's name or, where an intermediary changed that, by what else it names."""
    theirs = Transmission.objects.filter(provider=provider).select_related("document")
    if name := _FILE_NAME.fullmatch(message.filename.upper()):
        sender, serial = name[1], name[2]
        for each in theirs.filter(serial=serial) or theirs.filter(former_serials__contains=serial):
            if each.document.seller.vat_number == sender:
                return each, each.serial == serial
    known = Q(identifier=message.identifier) | Q(document__reference=message.invoice_number)
    if found := theirs.filter(known).first():
        return found, True
    fault = _("No e-invoice of this provider went out as %(name)s.") % {"name": message.filename}
    raise InvalidInput(fault, field="file")
