from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.activity.actions import Action, ActionForm, ActionSet
from trunkline.offers.leased_lines.plans import commitments, operations
from trunkline.web.forms import LongTextField


class ConcernsForm(ActionForm):
    concerns = LongTextField(
        label=_("Concerns"),
        help_text=_("What the customer should mind in their PCTs. Empty if there are none."),
        required=False,
    )


PLAN_ACTIONS = ActionSet(
    "plan",
    Action(
        "answer",
        pgettext_lazy("button", "Answer"),
        operations.ANSWER,
        operations.answer_plan,
        _("The customer has been told."),
        ConcernsForm,
        place="primary",
    ),
    Action(
        "draft-orders",
        _("Draft the PCT's orders"),
        commitments.DRAFT,
        commitments.draft_orders,
        _("The drafts are under Orders and quotes."),
    ),
    Action(
        "withdraw",
        _("Withdraw"),
        operations.WITHDRAW,
        operations.withdraw_plan,
        _("Withdrawn."),
        intro=_("Nothing is charged."),
        is_destructive=True,
        place="menu",
    ),
)
