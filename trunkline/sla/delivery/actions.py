"""What this package adds to the actions on an order."""

from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action
from trunkline.orders.delivery.operations import DELIVERY_BOUNDS
from trunkline.orders.ordering.actions import ORDER_ACTIONS
from trunkline.sla.delivery import operations, transitions
from trunkline.sla.delivery.forms import AgreedDateForm, DelayForm, EndDelayForm
from trunkline.sla.delivery.operations import agree_date
from trunkline.sla.delivery.queries import last_held_up

DELIVERY_BOUNDS.append(last_held_up)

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
        operations.end_delay,
        _("The customer has been told."),
        EndDelayForm,
    ),
    Action(
        "record-delay",
        _("Record a delay"),
        transitions.RECORD_DELAY,
        operations.record_delay,
        _("The delay is recorded, and the customer has been told."),
        DelayForm,
    ),
)
