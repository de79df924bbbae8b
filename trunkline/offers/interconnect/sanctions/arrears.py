"""The sanctions for late payment (§8.8, §9.2), reached from the unpaid invoice."""

from datetime import date
from functools import partial

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ReasonForm
from trunkline.activity.events import subscribe
from trunkline.billing.events import DebtReopened, DebtSettled
from trunkline.billing.models import Document
from trunkline.billing.reminders.consequences import when_overdue
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.offers.interconnect.models import Sanction
from trunkline.offers.interconnect.product_keys import NOTICE, OFFER_KEY
from trunkline.offers.interconnect.queries import lpss_of
from trunkline.offers.interconnect.sanctions.operations import (
    IMPOSE,
    impose_sanction,
    possible_from,
)
from trunkline.orders.models import Order
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.services.events import ServiceChanged

_Kind = Sanction.Kind


def _is_possible(kind: str, invoice: Document) -> bool:
    service = lpss_of(invoice.agreement)
    return (
        service is not None
        and IMPOSE.is_open(service)
        and possible_from(kind, invoice) <= invoice.agreement.today
        and not service.sanctions.filter(kind=kind, invoice=invoice, ended_on=None).exists()
    )


_STEPS = {
    kind: when_overdue(OFFER_KEY, partial(_is_possible, kind))
    for kind in (_Kind.DEMAND, _Kind.LATE_PAYMENT)
}


@transaction.atomic
def sanction_for(*, kind: _Kind, actor: User, document: Document, day: date, reason: str) -> None:
    if service := lpss_of(document.agreement):
        lock(service)
    _STEPS[kind].begin(actor, document)
    assert service is not None
    impose_sanction(
        actor=actor, service=service, kind=kind, day=day, reason=reason, invoice=document
    )
    timeline.record(document, actor, Phrase("{what}, since {day}.", what=kind.label, day=day))


@subscribe(DebtSettled, _("End demands that were paid"), name="interconnect.end_demands")
def end_demands(event: DebtSettled) -> None:
    """A demand is met by payment. Traffic is restored by people, who are told."""
    invoice = Document.objects.get(pk=event.document_id)
    in_force = Sanction.objects.filter(invoice=invoice, ended_on=None)
    for sanction in () if invoice.item.balance else in_force:
        service, number = sanction.service, invoice.reference
        if sanction.kind == _Kind.DEMAND:
            sanction.ended_on, sanction.is_met = invoice.agreement.today, True
            sanction.save()
            sentence = Phrase("{number} is settled, so the demand is met.", number=number)
        else:
            sentence = Phrase("{number} is settled. Traffic is to be restored.", number=number)
        timeline.record(service, SYSTEM, sentence, tell=service.both_sides())
        if sanction.is_met:
            _question_notices(sanction)


def _question_notices(demand: Sanction) -> None:
    notices = Order.objects.filter(
        agreement=demand.service.agreement_id, product_key=NOTICE, status__in=UNDER_WAY
    )
    for notice in notices:
        is_providers = notice.is_providers_own
        if is_providers and notice.answers.get("demand_received_on") == str(demand.started_on):
            sentence = Phrase("The demand has been met since. Reject this notice to withdraw it.")
            timeline.record(notice, SYSTEM, sentence, private=True, tell=notice.staff_addresses())


@subscribe(DebtReopened, _("Keep sanctions up to date"), name="interconnect.revive_demands")
def revive_demands(event: DebtReopened) -> None:
    invoice = Document.objects.get(pk=event.document_id)
    demands = Sanction.objects.filter(invoice=invoice, kind=_Kind.DEMAND, service__ended_on=None)
    met = demands.filter(is_met=True).last()
    if met and invoice.item.balance and not demands.filter(ended_on=None).exists():
        met.ended_on, met.is_met = None, False
        met.save()
        sentence = Phrase(
            "The payment of {number} was reversed, so the demand of {day} is not met.",
            number=invoice.reference,
            day=met.started_on,
        )
        timeline.record(met.service, SYSTEM, sentence, tell=met.service.both_sides())


@subscribe(ServiceChanged, _("Keep sanctions up to date"), name="interconnect.end_sanctions")
def end_sanctions(event: ServiceChanged) -> None:
    """Nothing is left to suspend or to end once the LPSS has ended."""
    in_force = Sanction.objects.filter(service=event.service_id, ended_on=None)
    for sanction in in_force.filter(service__ended_on__isnull=False):
        sanction.ended_on = max(sanction.started_on, sanction.service.ended_on or date.min)
        sanction.save()


class LatePaymentForm(ReasonForm):
    day = forms.DateField(
        label=_("Since"), help_text=_("For a demand, the day on which it was received.")
    )
    field_order = ["day"]
    prefilled = ("day",)

    def prepare(self) -> None:
        self.fields["day"].initial = self.subject.agreement.today


OVERDUE_STEPS = [
    *(
        Action(
            name,
            label,
            _STEPS[kind],
            partial(sanction_for, kind=kind),
            _("The customer has been told."),
            LatePaymentForm,
            intro=_("This records it and tells the operator. Fees run on."),
            place="menu",
        )
        for name, label, kind in (
            ("demand-payment", _("Demand payment (§9.2)"), _Kind.DEMAND),
            ("suspend-traffic", _("Suspend traffic (§8.8)"), _Kind.LATE_PAYMENT),
        )
    )
]
