"""One pass over a provider's e-invoices: learn what became of those sent, then send more.

That one is about to be sent is saved first. So after a crash or a lost answer, the next pass
looks for it in its session instead of sending it again.
"""

from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from django.db import transaction

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.operations import keep_file
from trunkline.billing.documents.printouts import e_invoice_of
from trunkline.billing.ksef.codes import hash_of
from trunkline.billing.ksef.gateway import KsefGateway, KsefSaidNo, SignInRefused, described
from trunkline.billing.ksef.memory import TooEarly
from trunkline.billing.ksef.queries import sent_directly
from trunkline.billing.models import Transmission
from trunkline.billing.transmissions.holding import ready_among
from trunkline.billing.transmissions.operations import record_answer
from trunkline.core import clock
from trunkline.core.periods import DAY
from trunkline.core.phrases import Message, Phrase

MOST_IN_A_PASS = 30
MOST_FAILURES = 5
NEXT_LOOK = timedelta(seconds=10)
# A request whose answer was lost may still be on its way for this long.
MAY_STILL_ARRIVE = timedelta(minutes=2)
_CHECKING, _ACCEPTED, _DUPLICATE = (100, 150), 200, 440
# The session was at fault, or KSeF itself.
_WORTH_ANOTHER_TRY = (405, 435, 500, 550)
_Status = Transmission.Status


class KsefPass:
    def __init__(self, gateway: KsefGateway) -> None:
        self.gateway, self.connection = gateway, gateway.connection
        self.provider = self.connection.provider
        theirs = Transmission.objects.filter(provider=self.provider).select_related("document")
        self.to_send = theirs.filter(sent_directly())
        here = theirs.filter(environment=self.connection.environment).order_by("pk")
        self.in_flight = here.filter(status=_Status.HANDED_OVER).exclude(session_reference="")
        self.without_receipt = here.filter(awaits_receipt=True, status=_Status.ACCEPTED)

    def run(self) -> datetime | None:
        """Returns when the next pass is due, if there is anything left to do."""
        work = [
            (self._follow, self.in_flight.all),
            (self._send, lambda: ready_among(self.to_send)),
            (self._fetch_receipt, self.without_receipt.all),
        ]
        limited = {}
        for step, pending in work:
            try:
                for transmission in list(islice(pending(), MOST_IN_A_PASS)):
                    step(transmission)
            except TooEarly as wait:
                limited[step] = wait.until
        soon = clock.now() + NEXT_LOOK
        due = [limited.get(step, soon) for step, pending in work if any(islice(pending(), 1))]
        if not due:
            try:
                self.gateway.close_session()
            except TooEarly as wait:
                return wait.until
        return min(due, default=None)

    def _send(self, transmission: Transmission) -> None:
        document, today = transmission.document, clock.today(self.provider.zone)
        xml, session = e_invoice_of(document), self.gateway.session()
        # Staff may have decided otherwise since it was read.
        if not xml or not _move(
            transmission,
            status=_Status.HANDED_OVER,
            environment=self.connection.environment,
            session_reference=session.value,
            sent_reference="",
            sent_at=clock.now(),
        ):
            return
        try:
            reference = self.gateway.send(
                session, xml, transmission.is_offline or document.issued_on < today
            )
        except (TooEarly, SignInRefused):
            _move(transmission, status=_Status.WAITING, session_reference="")
            raise
        except KsefSaidNo as refusal:
            self._try_again(transmission, str(refusal))
        else:
            _move(transmission, sent_reference=reference)

    def _follow(self, transmission: Transmission) -> None:
        try:
            found = self._find(transmission)
        except KsefSaidNo as refusal:
            # Sending it again is safe, since KSeF refuses a duplicate and names the original.
            self._try_again(transmission, str(refusal))
            return
        if found is None:
            if transmission.sent_at and transmission.sent_at + MAY_STILL_ARRIVE <= clock.now():
                _move(transmission, status=_Status.WAITING, session_reference="")
        elif found.status.code in _CHECKING:
            _move(transmission, sent_reference=found.reference_number)
        elif found.status.code == _ACCEPTED:
            self._accept(transmission, transmission.session_reference, found.ksef_number)
        elif found.status.code in _WORTH_ANOTHER_TRY:
            self._try_again(transmission, described(found.status))
        elif found.status.code == _DUPLICATE and (original := self._original_of(found)):
            self._accept(transmission, *original)
        else:
            record_answer(
                actor=SYSTEM, document=transmission.document, rejection=described(found.status)
            )

    def _find(self, transmission: Transmission) -> Any:
        """What its session says of it, or None if it never arrived."""
        session = transmission.session_reference
        if transmission.sent_reference:
            return self.gateway.status(session, transmission.sent_reference)
        digest = hash_of(e_invoice_of(transmission.document))
        same = [each for each in self.gateway.invoices_in(session) if each.invoice_hash == digest]
        return max(same, key=lambda each: each.ordinal_number or 0, default=None)

    def _original_of(self, duplicate: Any) -> tuple[str, str] | None:
        """Its session and its number, if it is this very file and no other of that number."""
        named = duplicate.status.extensions or {}
        session, number = (
            named.get("originalSessionReferenceNumber"),
            named.get("originalKsefNumber"),
        )
        if not (session and number):
            return None
        try:
            originals = {
                each.ksef_number: each.invoice_hash for each in self.gateway.invoices_in(session)
            }
        except KsefSaidNo:
            return None
        return (session, number) if originals.get(number) == duplicate.invoice_hash else None

    @transaction.atomic
    def _accept(self, transmission: Transmission, session: str, number: str) -> None:
        record_answer(actor=SYSTEM, document=transmission.document, identifier=number)
        Transmission.objects.filter(pk=transmission.pk).update(
            session_reference=session, awaits_receipt=True, failures=0
        )

    def _try_again(self, transmission: Transmission, why: str) -> None:
        """In a new session, since that is the usual cause."""
        self.gateway.memory.session = None
        if transmission.failures + 1 < MOST_FAILURES:
            _move(
                transmission,
                status=_Status.WAITING,
                session_reference="",
                failures=transmission.failures + 1,
            )
        else:
            record_answer(actor=SYSTEM, document=transmission.document, rejection=why)

    def _fetch_receipt(self, transmission: Transmission) -> None:
        document = transmission.document
        try:
            receipt = self.gateway.receipt(transmission.session_reference, transmission.identifier)
        except KsefSaidNo as refusal:
            # It is made a little after the number.
            if transmission.sent_at and clock.now() < transmission.sent_at + DAY:
                raise TooEarly(clock.now() + MAY_STILL_ARRIVE) from refusal
            with transaction.atomic():
                _move(transmission, awaits_receipt=False)
                sentence = Phrase("KSeF has not handed out its receipt (UPO).")
                timeline.record(
                    document,
                    SYSTEM,
                    sentence,
                    remark=Phrase.of(Message(str(refusal))),
                    private=True,
                    tell=document.staff_addresses(),
                )
            return
        with transaction.atomic():
            if _move(transmission, awaits_receipt=False):
                keep_file(document, f"{document.reference}-UPO.xml", receipt)


def _move(transmission: Transmission, **changes: Any) -> bool:
    """Unless its status has changed since it was read."""
    unmoved = Transmission.objects.filter(pk=transmission.pk, status=transmission.status)
    vars(transmission).update(changes)
    return bool(unmoved.update(**changes))
