from trunkline.core.cards import SEARCHED
from trunkline.offers.fibre.notices.views import NoticesPage

SEARCHED.register("terms-notice-list", NoticesPage)
