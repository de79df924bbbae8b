from django.urls import path

from trunkline.accounts.views.records import record_routes
from trunkline.activity.views import subject_routes
from trunkline.offers.fibre.notices.views import NoticePage, NoticesPage, NotifyPage
from trunkline.offers.fibre.places.record_kinds import ELIGIBLE_SITES, POPS

urlpatterns = [
    *record_routes("pops", POPS),
    *record_routes("eligible-sites", ELIGIBLE_SITES),
    path("terms-notices/", NoticesPage.as_view(), name="terms-notice-list"),
    path("terms-notices/new/", NotifyPage.as_view(), name="terms-notice-add"),
    *subject_routes("terms-notices", "terms-notice", NoticePage),
]
