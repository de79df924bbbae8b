from django.urls import path

from trunkline.accounts.api.viewsets import record_viewset
from trunkline.offers.fibre.capacity.api import TrunkLoadEndpoint
from trunkline.offers.fibre.delivery.api import OrderSite
from trunkline.offers.fibre.equipment.api import LineEquipment
from trunkline.offers.fibre.notices.api import TermsNoticeViewSet
from trunkline.offers.fibre.places.record_kinds import ELIGIBLE_SITES, POPS

viewsets = [
    ("terms-notices", TermsNoticeViewSet, "terms-notice"),
    ("pops", record_viewset(POPS), "pop"),
    ("eligible-sites", record_viewset(ELIGIBLE_SITES), "eligible-site"),
]
urlpatterns = [
    path("orders/<str:reference>/site/", OrderSite.as_view(), name="order-site"),
    path("services/<str:reference>/load/", TrunkLoadEndpoint.as_view(), name="trunk-load"),
    path("services/<str:reference>/equipment/", LineEquipment.as_view(), name="line-equipment"),
]
