from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionSet
from trunkline.orders.ordering.forms import WithholdApprovalForm
from trunkline.orders.projects import forms, operations, ordering, transitions

PROJECT_ACTIONS = ActionSet(
    "project",
    Action(
        "order",
        _("Place the orders"),
        transitions.ORDER,
        ordering.order_rows,
        _("Saved."),
        forms.OrderRowsForm,
        place="inline",
        effects=ordering.effects_of_ordering,
    ),
    Action(
        "keep",
        _("Keep as a quote"),
        transitions.KEEP,
        operations.keep,
        _("Here is your quote."),
    ),
    Action(
        "approve",
        _("Approve and order"),
        transitions.APPROVE,
        ordering.approve,
        _("The orders are being placed."),
        forms.ProjectApprovalForm,
        place="primary",
    ),
    Action(
        "send-back",
        _("Send back"),
        transitions.WITHDRAW,
        ordering.send_back,
        _("Nothing is ordered."),
        WithholdApprovalForm,
    ),
    Action(
        "price-again",
        _("Price it again"),
        transitions.PRICE_AGAIN,
        operations.price_again,
        _("Saved."),
        place="menu",
    ),
    Action(
        "save-sites",
        _("Add to the saved sites"),
        transitions.SAVE_SITES,
        operations.save_sites,
        _("Saved."),
        place="menu",
    ),
    Action(
        "discard",
        _("Discard"),
        transitions.DISCARD,
        operations.discard,
        _("Discarded."),
        intro=_("Nothing has been ordered, and nothing is charged."),
        place="menu",
        is_destructive=True,
    ),
)
