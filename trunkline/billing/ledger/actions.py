from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionSet
from trunkline.billing.interest.actions import INTEREST_ACTIONS
from trunkline.billing.payments import operations as payments
from trunkline.billing.payments.forms import AccountPaymentForm, RefundForm
from trunkline.billing.reminders import operations as reminders
from trunkline.billing.write_offs.actions import WRITE_OFF_SMALL_DIFFERENCES

ACCOUNT_ACTIONS = ActionSet(
    "account",
    Action(
        "record-payment",
        _("Record a payment"),
        payments.RECORD,
        payments.record_payment,
        _("The payment is booked."),
        AccountPaymentForm,
        intro=_("It settles the oldest invoices first. What is left stays as credit."),
        place="primary",
    ),
    Action(
        "set-off",
        _("Set the credit off now"),
        payments.SET_OFF,
        payments.set_off_now,
        _("The credit is set off."),
        in_bulk=True,
    ),
    Action(
        "remind",
        _("Send a reminder"),
        reminders.REMIND,
        reminders.remind,
        _("The customer has been told."),
        intro=_("It lists all that is overdue and not disputed, after setting off any credit."),
        in_bulk=True,
    ),
    Action(
        "record-refund",
        _("Record a refund"),
        payments.REFUND,
        payments.record_refund,
        _("The refund is booked."),
        RefundForm,
        intro=_("For credit that you have paid back."),
        place="menu",
    ),
    *INTEREST_ACTIONS,
    WRITE_OFF_SMALL_DIFFERENCES,
)
