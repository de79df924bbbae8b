from django.urls import path

from trunkline.accounts.views.records import record_routes
from trunkline.activity.views import subject_routes
from trunkline.offers.leased_lines.exchanges.record_kinds import EXCHANGES
from trunkline.offers.leased_lines.plans.views import (
    FileCommitmentPage,
    FilePlanPage,
    PlanPage,
    PlansPage,
)
from trunkline.offers.leased_lines.spend.views import SpendListPage, SpendPage
from trunkline.offers.leased_lines.studies.views import RequestStudyPage, StudiesPage, StudyPage
from trunkline.offers.leased_lines.transfers.views import (
    OfferTransferPage,
    TransferPage,
    TransfersPage,
)

urlpatterns = [
    *record_routes("exchanges", EXCHANGES),
    path("plans/", PlansPage.as_view(), name="plan-list"),
    path("plans/new/", FilePlanPage.as_view(), name="plan-add"),
    path("plans/<reference>/commit/", FileCommitmentPage.as_view(), name="plan-commit"),
    *subject_routes("plans", "plan", PlanPage),
    path("studies/", StudiesPage.as_view(), name="study-list"),
    path("studies/new/", RequestStudyPage.as_view(), name="study-add"),
    *subject_routes("studies", "study", StudyPage),
    path("spend/", SpendListPage.as_view(), name="spend-list"),
    *subject_routes("spend", "spend", SpendPage),
    path("takeovers/", TransfersPage.as_view(), name="transfer-list"),
    path("takeovers/new/", OfferTransferPage.as_view(), name="transfer-add"),
    *subject_routes("takeovers", "transfer", TransferPage),
]
