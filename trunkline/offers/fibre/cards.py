from trunkline.offers.fibre.notices.views import NoticesPage
from trunkline.web.cards import SEARCHED

SEARCHED.register("terms-notice-list", NoticesPage)
