from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.bulk import bulk_links
from trunkline.activity.views import SubjectPage
from trunkline.sla.models import Penalty
from trunkline.sla.penalties.actions import PENALTY_ACTIONS
from trunkline.sla.penalties.queries import penalties_for
from trunkline.sla.penalties.tables import PenaltyFilters, PenaltyTable
from trunkline.web.pages import ListPage


class PenaltiesPage(ListPage):
    permission = Permission.VIEW
    title = _("Penalties")
    intro = _("What the provider owes for missed service levels.")
    empty_text = _("No service level has been missed.")
    table_class = PenaltyTable
    filterset_class = PenaltyFilters
    for_ticked = bulk_links("penalty", PENALTY_ACTIONS)

    def get_queryset(self) -> QuerySet[Penalty]:
        return penalties_for(self.user)


class PenaltyPage(SubjectPage):
    template_name = "sla/penalty.html"
    actions = PENALTY_ACTIONS
    visible = staticmethod(penalties_for)
