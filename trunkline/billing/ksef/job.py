"""The job that sends a provider's e-invoices. KSeF's client is loaded only when it is needed."""

from datetime import datetime

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity.events import schedule, subscribe
from trunkline.billing.events import KsefWorkIsDue
from trunkline.billing.models import KsefConnection
from trunkline.core import clock
from trunkline.core.errors import WrongState


def wake_at(provider_id: int, at: datetime) -> None:
    schedule(KsefWorkIsDue(provider_id=provider_id), at=at, key=f"ksef:{provider_id}")


@subscribe(
    KsefWorkIsDue,
    _("Send e-invoices to KSeF"),
    name="billing.send_to_ksef",
    external=True,
    slow=True,
)
def send_to_ksef(event: KsefWorkIsDue) -> None:
    from trunkline.billing.ksef.calling import make_a_pass

    connection = KsefConnection.objects.filter(provider=event.provider_id).first()
    if connection and settings.SEND_E_INVOICES and (next_pass := make_a_pass(connection)):
        wake_at(connection.provider_id, next_pass)


def try_connection(*, actor: Actor, provider: Provider) -> None:
    from trunkline.billing.ksef.calling import open_and_close

    authorize(actor, Permission.ADMINISTER, provider)
    if not (connection := KsefConnection.objects.filter(provider=provider).first()):
        raise WrongState(_("Save a token or a certificate first."))
    if not settings.SEND_E_INVOICES:
        raise WrongState(_("This installation sends nothing to KSeF."))
    open_and_close(connection)
    if connection.is_on:
        wake_at(connection.provider_id, clock.now())
