from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionSet
from trunkline.billing.deposits import operations
from trunkline.billing.deposits.forms import DepositPaymentForm, MovementForm

DEPOSIT_ACTIONS = ActionSet(
    "deposit",
    Action(
        "record-payment",
        _("Record a payment"),
        operations.RECORD_PAYMENT,
        operations.record_payment,
        _("Saved."),
        DepositPaymentForm,
        place="primary",
    ),
    Action(
        "record-refund",
        _("Record a refund"),
        operations.RECORD_REFUND,
        operations.record_refund,
        _("Saved."),
        MovementForm,
        intro=_("Check first that no payment is late or disputed."),
        place="primary",
    ),
)
