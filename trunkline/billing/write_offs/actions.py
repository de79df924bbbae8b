from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionForm
from trunkline.billing.forms import PrivateReasonForm
from trunkline.billing.models import Payment
from trunkline.billing.write_offs import operations
from trunkline.core import formatting
from trunkline.web.forms import AnyAmountField

_DONE = _("It is written off.")


class WriteOffForm(PrivateReasonForm):
    kind = forms.ChoiceField(
        label=_("Kind"),
        choices={
            Payment.Kind.SMALL_DIFFERENCE.value: _("A small difference"),
            Payment.Kind.BAD_DEBT.value: _("A bad debt"),
        },
        widget=forms.RadioSelect,
    )
    field_order = ["kind"]

    def prepare(self) -> None:
        left = formatting.money(abs(self.subject.item.balance), self.subject.currency)
        self.intro = _(
            "This gives up the %(amount)s that is left. The VAT stays as invoiced. Money that"
            " still comes takes the write-off back."
        ) % {"amount": left}


class SmallDifferencesForm(ActionForm):
    up_to = AnyAmountField(label=_("Each of at most"))


def write_off_action(argument: str) -> Action:
    """For the kind of record that its operations take under this name."""

    def write_off(**answers: Any) -> None:
        operations.write_off(source=answers.pop(argument), **answers)

    return Action(
        "write-off",
        _("Write off"),
        operations.WRITE_OFF,
        write_off,
        _DONE,
        WriteOffForm,
        place="menu",
    )


WRITE_OFF_SMALL_DIFFERENCES = Action(
    "write-off-differences",
    _("Write off small differences"),
    operations.WRITE_OFF_SMALL,
    operations.write_off_small_differences,
    _DONE,
    SmallDifferencesForm,
    intro=_("For what was paid too little or too much. A wholly unpaid invoice is left alone."),
    place="menu",
    in_bulk=True,
)
