"""What this package adds to the actions on an order."""

from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action
from trunkline.orders.actions import ORDER_ACTIONS
from trunkline.sla import transitions
from trunkline.sla.forms.delays import AgreedDateForm, DelayForm, EndDelayForm
from trunkline.sla.operations import delays
from trunkline.sla.operations.agreeing import agree_date

ORDER_ACTIONS.add(
    Action(
        "agree-date",
        _("Record the agreed date"),
        transitions.AGREE_DATE,
        agree_date,
        _("The customer has been told."),
        AgreedDateForm,
    ),
    Action(
        "end-delay",
        _("End a delay"),
        transitions.END_DELAY,
        delays.end_delay,
        _("The customer has been told."),
        EndDelayForm,
    ),
    Action(
        "record-delay",
        _("Record a delay"),
        transitions.RECORD_DELAY,
        delays.record_delay,
        _("The delay is recorded, and the customer has been told."),
        DelayForm,
    ),
)
