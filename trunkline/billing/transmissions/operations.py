"""What the platform answers, and what staff then do."""

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor, author
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.activity.transitions import Transition
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.billing.events import EInvoiceMoved
from trunkline.billing.models import Document, Transmission
from trunkline.billing.transmissions import filing
from trunkline.billing.transmissions.holding import withhold_if_never_accepted
from trunkline.core import clock
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock

_Status = Transmission.Status


def _when(*statuses: str) -> Transition:
    return Transition(
        Permission.BILL,
        None,
        when=lambda document: (
            hasattr(document, "transmission") and document.transmission.status in statuses
        ),
        unless=_("The e-invoice is not at that stage."),
    )


ANSWER = _when(*(each for each in _Status if each != _Status.WITHHELD))
# One that Trunkline has sent is its job's until KSeF has answered.
HAND_OVER_AGAIN = _when(_Status.HANDED_OVER, _Status.REJECTED, _Status.OUTSIDE).only(
    lambda document: not (hasattr(document, "transmission") and document.transmission.is_in_flight)
)
KEEP_OUTSIDE = _when(_Status.WAITING)


@transaction.atomic
def record_answer(
    *,
    actor: Actor,
    document: Document,
    identifier: str = "",
    rejection: str = "",
    is_refusal: bool = False,
) -> bool:
    """A later answer replaces an earlier one. Tells whether this one is news.

    One that `is_refusal` is the buyer's own, of an invoice that the platform did accept.
    """
    transmission = _begin(ANSWER, actor, document)
    form = FORMATS[document.seller.country]
    if not rejection and (is_refusal or not identifier):
        raise InvalidInput(
            _("Give the identifier, or the reason for the rejection."), field="identifier"
        )
    if identifier and not form.is_identifier(identifier):
        message = _("This is no identifier of %(platform)s.") % {"platform": form.platform}
        raise InvalidInput(message, field="identifier")
    status = _Status.REFUSED if is_refusal else _Status.REJECTED if rejection else _Status.ACCEPTED
    if status == _Status.REFUSED:
        identifier = identifier or transmission.identifier
    elif status == _Status.REJECTED:
        # A platform may number what it rejects, but no credit note may cite that number.
        identifier = ""
    answer = (status, identifier, rejection)
    if answer == (transmission.status, transmission.identifier, transmission.rejection):
        return False
    transmission.status, transmission.identifier, transmission.rejection = answer
    transmission.due_on = None
    if status == _Status.REJECTED:
        provider = transmission.provider
        transmission.due_on = filing.days_after(
            clock.today(provider.zone), form.days_to_send_again, provider
        )
    transmission.save()
    tell = document.staff_addresses() if rejection and not author(actor) else []
    timeline.record(
        document,
        actor,
        _news_of(transmission),
        remark=rejection,
        private=bool(rejection),
        tell=tell,
    )
    withhold_if_never_accepted(document)
    publish(EInvoiceMoved(document_id=document.pk))
    return True


@transaction.atomic
def hand_over_again(*, actor: Actor, document: Document) -> None:
    transmission = _begin(HAND_OVER_AGAIN, actor, document)
    transmission.status, transmission.rejection, transmission.failures = _Status.WAITING, "", 0
    transmission.session_reference = transmission.sent_reference = ""
    transmission.due_on = transmission.due_on or clock.today(transmission.provider.zone)
    filing.rename(transmission)
    transmission.save()
    timeline.record(document, actor, Phrase("It waits to be sent again."), private=True)
    publish(EInvoiceMoved(document_id=document.pk))


@transaction.atomic
def keep_outside(*, actor: Actor, document: Document, reason: str) -> None:
    """For one that the law does not send through the platform. Its corrections need not wait."""
    transmission = _begin(KEEP_OUTSIDE, actor, document)
    transmission.status, transmission.due_on = _Status.OUTSIDE, None
    transmission.save()
    sentence = Phrase("It is issued outside the platform, and will not be sent there.")
    timeline.record(document, actor, sentence, remark=reason, private=True)
    publish(EInvoiceMoved(document_id=document.pk))


def _begin(step: Transition, actor: Actor, document: Document) -> Transmission:
    """Its stage is checked under its own lock, which is the one that a batch or a job takes."""
    step.begin(actor, document)
    lock(transmission := document.transmission)
    if not step.is_open(document):
        raise step.refusal(document)
    return transmission


def _news_of(transmission: Transmission) -> Phrase:
    if transmission.status == _Status.REFUSED:
        return Phrase("The buyer refused the e-invoice. It stands until a credit note cancels it.")
    if transmission.status == _Status.REJECTED:
        return Phrase("The platform rejected the e-invoice.")
    return Phrase(
        "The platform accepted the e-invoice as {number}.", number=transmission.identifier
    )
