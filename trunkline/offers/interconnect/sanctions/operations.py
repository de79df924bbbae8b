"""What the provider may do about an LPSS in service (§3.15, §3.18.6, §8.8, §9)."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ActionForm, ReasonForm
from trunkline.activity.transitions import Transition
from trunkline.billing.ledger.ageing import is_chased
from trunkline.billing.models import Document
from trunkline.catalog.queries import price_list_for, tariff_today
from trunkline.catalog.rules import only_if
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require, require_within
from trunkline.offers.interconnect.models import Sanction
from trunkline.offers.interconnect.product_keys import LPSS, NOTICE
from trunkline.offers.interconnect.products.notice import (
    earliest_end_for_default,
    earliest_ordinary_end,
)
from trunkline.offers.interconnect.schemas import Notice
from trunkline.offers.interconnect.traffic.utilisation import Utilisation
from trunkline.orders.models import Service
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.ordering.provider_orders import open_agreed_order
from trunkline.orders.plans import Effect
from trunkline.orders.products.registry import PRODUCTS
from trunkline.web.forms import show_only_for

_Kind = Sanction.Kind


def _in_force(service: Service) -> QuerySet[Sanction]:
    return service.sanctions.filter(ended_on=None)


def _when(condition: Callable[[Service], object]) -> Transition:
    return Transition(
        Permission.BILL,
        (Service.Status.ACTIVE,),
        when=lambda service: service.product_key == LPSS and bool(condition(service)),
    )


def _is_underused(service: Service) -> bool:
    verdict = Utilisation(service).verdict
    return verdict is not None and verdict.may_demand_reduction


IMPOSE = _when(lambda service: True)
LIFT = _when(lambda service: _in_force(service).exists())
DEMAND_REDUCTION = _when(_is_underused)
GIVE_NOTICE = _when(
    lambda service: (
        not service.order_items.filter(effect=Effect.END, order__status__in=OPEN).exists()
        or _in_force(service).filter(kind=_Kind.DEMAND).exists()
    )
)


def possible_from(kind: str, invoice: Document) -> date:
    days = 1 if kind == _Kind.DEMAND else tariff_today(invoice.agreement).limit("suspension_days")
    return (invoice.due_on or invoice.issued_on) + days * DAY


@transaction.atomic
def impose_sanction(
    *,
    actor: User,
    service: Service,
    kind: str,
    day: date,
    reason: str,
    invoice: Document | None = None,
) -> None:
    """For a demand, `day` is when the operator received it."""
    IMPOSE.begin(actor, service)
    agreement, earliest = service.agreement, service.started_on
    invoice = None if kind == _Kind.A_NUMBERS else require(invoice, "invoice")
    if invoice:
        only_if(invoice.item.undisputed, _("Nothing undisputed is left to pay."), "invoice")
        earliest = possible_from(kind, invoice)
        message = _("For this invoice, that is possible from %(day)s.") % {
            "day": formatting.day(earliest)
        }
        only_if(earliest <= agreement.today, message, "invoice")
    require_within(day, Span(earliest, agreement.today), "day")
    if _in_force(service).filter(kind=kind, invoice=invoice).exists():
        raise WrongState(_("This is in force already."))
    sanction = service.sanctions.create(kind=kind, invoice=invoice, started_on=day)
    sentence = Phrase("{what}, since {day}.", what=_named(sanction), day=day)
    if kind == _Kind.DEMAND:
        pay_by = day + tariff_today(agreement).limit("demand_days") * DAY
        sentence = Phrase(
            "{what} Without payment by {day}, the agreement can be ended.",
            what=sentence,
            day=pay_by,
        )
    timeline.record(service, actor, sentence, remark=reason, tell=service.customer_addresses())


@transaction.atomic
def lift_sanction(*, actor: User, service: Service, sanction: Sanction, reason: str) -> None:
    LIFT.begin(actor, service)
    if not _in_force(service).filter(pk=sanction.pk).update(ended_on=service.agreement.today):
        raise InvalidInput(_("This is not in force."), field="sanction")
    sentence = Phrase("No longer in force: {what}.", what=_named(sanction))
    timeline.record(service, actor, sentence, remark=reason, tell=service.customer_addresses())


@transaction.atomic
def demand_reduction(*, actor: User, service: Service, reason: str) -> None:
    DEMAND_REDUCTION.begin(actor, service)
    verdict = Utilisation(service).verdict
    assert verdict is not None
    sentence = Phrase("The provider demands fewer circuits. {why}", why=verdict.steps[0])
    timeline.record(service, actor, sentence, remark=reason, tell=service.customer_addresses())


@transaction.atomic
def give_notice(
    *, actor: User, service: Service, ground: str, last_day: date | None = None
) -> None:
    """Without a `last_day`, it is the earliest that the ground allows."""
    GIVE_NOTICE.begin(actor, service)
    agreement, demand = service.agreement, None
    earliest = earliest_ordinary_end(agreement)
    if ground == "default":
        demand = _in_force(service).filter(kind=_Kind.DEMAND).order_by("started_on").first()
        only_if(demand, _("No unmet demand for payment is on record (§9.2)."), "ground")
        earliest = earliest_end_for_default(agreement)
    open_agreed_order(
        actor=actor,
        agreement=agreement,
        product=PRODUCTS[NOTICE],
        request=Notice(
            service=service.reference,
            last_day=last_day or earliest,
            demand_received_on=demand.started_on if demand else None,
        ),
        price_list=price_list_for(agreement),
    )


def _named(sanction: Sanction) -> Phrase:
    parts = [
        Phrase.of(_Kind(sanction.kind).label),
        *([sanction.invoice.reference] if sanction.invoice else []),
    ]
    return Phrase("{what}", what=parts)


class SanctionForm(ReasonForm):
    kind = forms.ChoiceField(label=_("What"), choices=_Kind.choices, widget=forms.RadioSelect)
    invoice = forms.ModelChoiceField(
        Document.objects.none(),
        label=_("The unpaid invoice"),
        to_field_name="reference",
        required=False,
    )
    day = forms.DateField(
        label=_("Since"), help_text=_("For a demand, the day on which it was received.")
    )
    field_order = ["kind", "invoice", "day"]
    prefilled = ("day",)

    def prepare(self) -> None:
        agreement = self.subject.agreement
        field: Any = self.fields["invoice"]
        field.queryset = Document.objects.filter(is_chased("item__"), agreement=agreement)
        show_only_for(field, "kind", [_Kind.DEMAND.value, _Kind.LATE_PAYMENT.value])
        self.fields["day"].initial = agreement.today


class LiftForm(ReasonForm):
    sanction = forms.ModelChoiceField(Sanction.objects.none(), label=_("What"), empty_label=None)
    field_order = ["sanction"]
    prefilled = ("sanction",)

    def prepare(self) -> None:
        field: Any = self.fields["sanction"]
        field.queryset = _in_force(self.subject)
        field.initial = field.queryset.first()


class ProviderNoticeForm(ActionForm):
    ground = forms.ChoiceField(
        label=_("Ground"),
        choices=[
            ("ordinary", _("Ordinary notice (§9.1)")),
            ("default", _("A demand for payment was not met (§9.2)")),
        ],
        widget=forms.RadioSelect,
    )
    last_day = forms.DateField(
        label=_("Last day of service"), help_text=_("Leave empty for the earliest."), required=False
    )


_TOLD = _("The customer has been told.")
SERVICE_STEPS = [
    Action("lift-sanction", _("Lift a suspension or demand"), LIFT, lift_sanction, _TOLD, LiftForm),
    Action(
        "demand-reduction",
        _("Demand a reduction"),
        DEMAND_REDUCTION,
        demand_reduction,
        _TOLD,
        ReasonForm,
    ),
    Action(
        "sanction",
        _("Suspend traffic or demand payment"),
        IMPOSE,
        impose_sanction,
        _TOLD,
        SanctionForm,
        intro=_("This records it and tells the operator. Fees run on."),
        place="menu",
    ),
    Action(
        "give-notice",
        _("End the agreement"),
        GIVE_NOTICE,
        give_notice,
        _TOLD,
        ProviderNoticeForm,
        intro=_("Notice must also be given in writing. To withdraw it, reject its order."),
        place="menu",
        is_destructive=True,
    ),
]
