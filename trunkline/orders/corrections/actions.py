"""Each correction as a button, a dialog with its preview, and an endpoint."""

from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.activity.actions import Action, ReasonForm
from trunkline.core.periods import DAY
from trunkline.orders.corrections import moving, orders, services, suspending
from trunkline.orders.corrections.effects import effects_of
from trunkline.web.forms import LocalDateTimeField


class CorrectDeliveryForm(ReasonForm):
    delivered_on = forms.DateField(label=_("Really delivered on"))
    field_order = ["delivered_on"]
    prefilled = ("delivered_on",)

    def prepare(self) -> None:
        self.fields["delivered_on"].initial = self.subject.ready_on


class CorrectReceiptForm(ReasonForm):
    received_at = LocalDateTimeField(label=_("Really received on"))
    field_order = ["received_at"]
    prefilled = ("received_at",)

    def prepare(self) -> None:
        local = self.subject.placed_at.astimezone(self.subject.agreement.zone)
        self.fields["received_at"].initial = local.replace(second=0, microsecond=0, tzinfo=None)


class CorrectLastDayForm(ReasonForm):
    last_day = forms.DateField(label=_("Last day of service"))
    field_order = ["last_day"]
    prefilled = ("last_day",)

    def prepare(self) -> None:
        if (order := services.ending_order(self.subject)) and order.effective_on:
            self.fields["last_day"].initial = order.effective_on - DAY


class FromDayForm(ReasonForm):
    first_day = forms.DateField(label=_("From"))
    field_order = ["agreement", "first_day", "keeps_fees"]
    prefilled: tuple[str, ...] = ("first_day",)

    def prepare(self) -> None:
        self.fields["first_day"].initial = self.subject.agreement.today


class SuspendForm(FromDayForm):
    keeps_fees = forms.BooleanField(label=_("Its fees run on"), required=False, initial=True)


class AgreementMoveForm(FromDayForm):
    agreement = forms.ModelChoiceField(
        Agreement.objects.none(), label=_("To the contract"), empty_label=None
    )

    def prepare(self) -> None:
        super().prepare()
        field: Any = self.fields["agreement"]
        field.queryset = moving.other_agreements(self.subject)


_correction = partial(
    Action,
    done_message=_("It is corrected, and the customer has been told."),
    form=ReasonForm,
    place="menu",
    effects=effects_of,
)
_TOLD = _("The customer has been told.")

ORDER_CORRECTIONS = [
    _correction(
        "correct-delivery",
        _("Correct the day of delivery"),
        orders.CORRECT_DELIVERY,
        orders.correct_delivery,
        form=CorrectDeliveryForm,
    ),
    _correction(
        "undo-delivery",
        _("Undo the delivery"),
        orders.CORRECT_DELIVERY,
        orders.undo_delivery,
        intro=_("For a delivery that was recorded on the wrong order. It is in progress again."),
    ),
    _correction(
        "correct-receipt",
        _("Correct the time of receipt"),
        orders.CORRECT_RECEIPT,
        orders.correct_receipt,
        form=CorrectReceiptForm,
        intro=_("Its deadlines follow. Its price stays as it was accepted."),
    ),
    _correction(
        "reinstate",
        _("Reinstate"),
        orders.REINSTATE,
        orders.reinstate_order,
        intro=_(
            "It is open again, with its own price and dates. A cancellation fee is taken back."
        ),
    ),
    _correction(
        "void",
        _("Void the order"),
        orders.VOID,
        orders.void_order,
        intro=_("For an order that was entered by mistake. All that it did is taken back."),
        is_destructive=True,
    ),
]
SERVICE_CORRECTIONS = [
    _correction(
        "correct-last-day",
        _("Correct the last day"),
        services.CORRECT_LAST_DAY,
        services.correct_last_day,
        form=CorrectLastDayForm,
        intro=_("For all that its notice ends. The exit fee is worked out for the right day."),
    ),
    _correction(
        "reinstate",
        _("Reinstate"),
        services.REINSTATE,
        services.reinstate_service,
        intro=_("As if it had never ended: its fees run through, and its exit fee is taken back."),
    ),
    _correction(
        "move",
        _("Move to another contract"),
        moving.MOVE,
        moving.move_service,
        done_message=_TOLD,
        form=AgreementMoveForm,
        intro=_("It keeps its price and term. Whatever it needs, or needs it, moves with it."),
    ),
    _correction(
        "suspend",
        _("Suspend"),
        suspending.SUSPEND,
        suspending.suspend,
        done_message=_TOLD,
        form=SuspendForm,
        intro=_("This records that it is switched off. Its term runs on, and it takes no faults."),
    ),
    _correction(
        "resume",
        _("Resume the service"),
        suspending.RESUME,
        suspending.resume,
        done_message=_TOLD,
        form=FromDayForm,
        place="primary",
    ),
    _correction(
        "withdraw-suspension",
        _("Withdraw the last suspension"),
        suspending.WITHDRAW,
        suspending.withdraw_suspension,
        intro=_("For one that was recorded by mistake. It is as if the service had run."),
    ),
]
