from collections.abc import Sequence
from datetime import date
from typing import IO

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.activity.transitions import Transition
from trunkline.billing.events import EInvoiceMoved
from trunkline.billing.ksef.certificates import read_key_pair
from trunkline.billing.ksef.job import wake_at
from trunkline.billing.ksef.queries import sent_directly
from trunkline.billing.models import Document, KsefConnection, Transmission
from trunkline.billing.transmissions import filing
from trunkline.billing.transmissions.holding import awaited_by
from trunkline.billing.transmissions.watching import watch
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.plausible_days import days_ahead, days_past
from trunkline.core.schemas import require, require_within
from trunkline.infrastructure.locking import lock

_Status, _Environment = Transmission.Status, KsefConnection.Environment

GIVE_OUT = Transition(
    Permission.BILL,
    None,
    when=lambda document: (
        hasattr(document, "transmission")
        and document.transmission.is_mail_held
        and document.transmission.status == _Status.WAITING
        and not document.transmission.is_offline
    ),
    unless=_("The e-invoice is not at that stage."),
)


def wake(provider: Provider) -> None:
    """Have its job look for work now."""
    if (
        provider.country == "PL"
        and KsefConnection.objects.filter(provider=provider, is_on=True).exists()
    ):
        wake_at(provider.pk, clock.now())


@transaction.atomic
def save_connection(
    *,
    actor: Actor,
    provider: Provider,
    environment: str,
    sends_from: date,
    is_on: bool = False,
    token: str = "",
    certificate: Sequence[IO[bytes]] = (),
    certificate_password: str = "",
    offline_certificate: Sequence[IO[bytes]] = (),
    offline_password: str = "",
    outage: str = "",
    outage_ended_on: date | None = None,
) -> KsefConnection:
    """A secret that is not given stays as it is. A token and a certificate replace each other."""
    authorize(actor, Permission.ADMINISTER, provider)
    lock(provider)
    if not provider.vat_number.startswith("PL"):
        raise InvalidInput(_("The provider needs its NIP as VAT number first."))
    today = clock.today(provider.zone)
    require_within(sends_from, Span(days_past(today).first, days_ahead(today).last), "sends_from")
    connection = KsefConnection.objects.select_for_update().filter(provider=provider).first()
    connection = connection or KsefConnection(provider=provider, environment=environment)
    if connection.busy_until and connection.busy_until > clock.now():
        raise WrongState(_("KSeF is busy with this connection. Try again in a minute."))
    if environment != connection.environment:
        _leave_environment(connection)
    if token and certificate:
        raise InvalidInput(_("Give a token or a certificate, not both."), field="token")
    if token or certificate:
        connection.token, connection.secret_memory, connection.problem = token, "", ""
        connection.secret_certificate = (
            read_key_pair(certificate, certificate_password, "certificate") if certificate else ""
        )
    if offline_certificate:
        connection.secret_offline_certificate = read_key_pair(
            offline_certificate, offline_password, "offline_certificate"
        )
    if not (connection.token or connection.secret_certificate):
        raise InvalidInput(_("Give a token or a certificate of this environment."), field="token")
    connection.environment, connection.sends_from, connection.is_on = environment, sends_from, is_on
    connection.save()
    if outage or outage_ended_on:
        _extend_deadlines(
            connection,
            require(outage or None, "outage"),
            require(outage_ended_on, "outage_ended_on"),
        )
    # What Trunkline no longer sends must not keep its buyer waiting.
    held = Transmission.objects.filter(provider=provider, is_mail_held=True, status=_Status.WAITING)
    for document_id in held.exclude(sent_directly()).values_list("document", flat=True):
        publish(EInvoiceMoved(document_id=document_id))
    wake(provider)
    sentence = Phrase(
        "Set up KSeF: {environment}, from {day}. Sending: {state}.",
        environment=_Environment(environment).label,
        day=sends_from,
        state=_("Yes") if is_on else _("No"),
    )
    audit(actor, Kind.RECORD, sentence, provider)
    return connection


@transaction.atomic
def give_out_offline(*, actor: Actor, document: Document) -> None:
    """For when KSeF is down and the buyer cannot wait. It still goes to KSeF, marked offline."""
    GIVE_OUT.begin(actor, document)
    connection = KsefConnection.objects.get(provider=document.transmission.provider_id)
    if not connection.secret_offline_certificate:
        raise WrongState(
            _("This needs an offline certificate. An admin can add it to the KSeF connection.")
        )
    if invoice := awaited_by(document):
        raise WrongState(
            _("Its e-invoice waits until the platform has accepted %(number)s.")
            % {"number": invoice}
        )
    if not Transmission.objects.filter(document=document, status=_Status.WAITING).update(
        is_offline=True
    ):
        raise WrongState(GIVE_OUT.unless)
    timeline.record(document, actor, Phrase("It is issued offline, and goes to KSeF later."))
    publish(EInvoiceMoved(document_id=document.pk))


def _leave_environment(connection: KsefConnection) -> None:
    """Credentials are of one environment. What a trial one took has not reached the state."""
    sent = Transmission.objects.filter(
        provider=connection.provider_id, environment=connection.environment
    )
    if connection.environment == _Environment.PRODUCTION:
        if sent.exists():
            message = _("Invoices have gone to production, so this installation stays there.")
            raise InvalidInput(message, field="environment")
    else:
        cleared = dict.fromkeys(
            (
                "identifier",
                "rejection",
                "xml",
                "environment",
                "session_reference",
                "sent_reference",
            ),
            "",
        )
        sent.exclude(status=_Status.WITHHELD).update(
            **cleared,
            status=_Status.WAITING,
            awaits_receipt=False,
            failures=0,
            due_on=clock.today(connection.provider.zone),
        )
    connection.token = connection.secret_certificate = connection.secret_offline_certificate = ""
    connection.secret_memory = connection.problem = ""


def _extend_deadlines(connection: KsefConnection, outage: str, ended_on: date) -> None:
    provider = connection.provider
    require_within(ended_on, days_past(clock.today(provider.zone)), "outage_ended_on")
    last_day = filing.days_after(ended_on, KsefConnection.WORKING_DAYS_AFTER[outage], provider)
    waiting = Transmission.objects.filter(
        provider=provider, status=_Status.WAITING, due_on__lt=last_day
    )
    for each in waiting.filter(document__issued_on__lte=ended_on):
        each.due_on = last_day
        each.save(update_fields=["due_on"])
        watch(each)
