from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.offers.leased_lines.models import AnnualPlan, Study, Transfer
from trunkline.offers.leased_lines.plans.queries import plans_for
from trunkline.offers.leased_lines.plans.views import PlanTable
from trunkline.offers.leased_lines.studies.queries import studies_for
from trunkline.offers.leased_lines.studies.views import StudyTable
from trunkline.offers.leased_lines.transfers.actions import transfers_for
from trunkline.offers.leased_lines.transfers.views import TransferTable
from trunkline.web.cards import Card


def customer_cards(user: User) -> list[Card]:
    offered = transfers_for(user).filter(
        status=Transfer.Status.OFFERED, to_agreement__customer=user.customer_id
    )
    return [Card.of(_("Takeovers to decide"), offered, TransferTable, reverse("transfer-list"))]


def staff_cards(user: User) -> list[Card]:
    studies = studies_for(user).filter(status=Study.Status.REQUESTED).order_by("due_on")
    plans = plans_for(user).filter(status=AnnualPlan.Status.FILED)
    return [
        Card.of(_("Studies to answer"), studies, StudyTable, reverse("study-list"), "valid_until"),
        Card.of(_("Plans to answer"), plans, PlanTable, reverse("plan-list"), "fee"),
    ]
