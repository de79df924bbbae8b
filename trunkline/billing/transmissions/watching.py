"""E-invoices that are still to be sent, or that their platform has not answered."""

from datetime import date, datetime, time

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import schedule, subscribe
from trunkline.activity.models import Job
from trunkline.billing.events import EInvoicesFallDue
from trunkline.billing.ksef.queries import sent_directly
from trunkline.billing.models import Transmission
from trunkline.core import clock
from trunkline.core.phrases import Phrase

MORNING = time(8)
NUMBERS_NAMED = 10
_Status = Transmission.Status


def to_send(today: date) -> QuerySet[Transmission]:
    """Those that Trunkline sends itself need nobody before their last day."""
    waiting = Transmission.objects.filter(status=_Status.WAITING, due_on__isnull=False)
    return waiting.exclude(sent_directly(), due_on__gt=today)


def unanswered(today: date) -> QuerySet[Transmission]:
    return Transmission.objects.filter(status=_Status.HANDED_OVER, due_on__lt=today)


def watch(transmission: Transmission) -> None:
    """One alarm serves all of a provider's that fall due on one day."""
    if transmission.status != _Status.WAITING or not (day := transmission.due_on):
        return
    key = f"e-invoices:{transmission.provider_id}:{day}"
    at = datetime.combine(day, MORNING, transmission.provider.zone)
    if at > clock.now() and not Job.objects.filter(key=key).exists():
        schedule(EInvoicesFallDue(provider_id=transmission.provider_id, day=day), at=at, key=key)


@subscribe(
    EInvoicesFallDue, _("Warn of e-invoices that are due"), name="billing.warn_of_e_invoices"
)
def warn_of_e_invoices(event: EInvoicesFallDue) -> None:
    due = to_send(event.day).filter(provider=event.provider_id, due_on=event.day).order_by("pk")
    if first := list(due.select_related("document")[:NUMBERS_NAMED]):
        sentence = Phrase(
            "E-invoices that must reach the platform by {day}: {count}, such as {numbers}.",
            day=event.day,
            count=due.count(),
            numbers=[each.document.reference for each in first],
        )
        document = first[0].document
        timeline.record(document, SYSTEM, sentence, private=True, tell=document.staff_addresses())
