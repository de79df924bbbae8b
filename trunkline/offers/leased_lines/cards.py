from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.offers.leased_lines.models import AnnualPlan, Study, Transfer
from trunkline.offers.leased_lines.plans.queries import plans_for
from trunkline.offers.leased_lines.plans.views import PlanTable
from trunkline.offers.leased_lines.studies.queries import studies_for
from trunkline.offers.leased_lines.studies.views import StudyTable
from trunkline.offers.leased_lines.transfers.actions import transfers_for
from trunkline.offers.leased_lines.transfers.views import TransferTable
from trunkline.web.cards import Card, Todo


def customer_cards(user: User) -> list[Card]:
    offered = transfers_for(user).filter(
        status=Transfer.Status.OFFERED, to_agreement__customer=user.customer_id
    )
    card = Card.of(_("Takeovers to decide"), offered, TransferTable, reverse("transfer-list"))
    return [card.asking(Todo(_("Decide on the takeover"), due="first_day"))]


def staff_cards(user: User) -> list[Card]:
    studies = studies_for(user).filter(status=Study.Status.REQUESTED).order_by("due_on")
    plans = plans_for(user).filter(status=AnnualPlan.Status.FILED)
    return [
        Card.of(_("Studies to answer"), studies, StudyTable, reverse("study-list")).asking(
            Todo(_("Answer the study"), "answer", "due_on"), Permission.SELL
        ),
        Card.of(_("Plans to answer"), plans, PlanTable, reverse("plan-list")).asking(
            Todo(_("Answer the plan"), "answer", "answer_due_on"), Permission.SELL
        ),
    ]
