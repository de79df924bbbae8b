from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.offers.mobile.fleet.queries import periods_for
from trunkline.offers.mobile.fleet.tables import WaitingTable
from trunkline.offers.mobile.fleet.views import FleetListPage
from trunkline.offers.mobile.product_keys import OFFER_KEY
from trunkline.web.cards import SEARCHED, STAFF_CARDS, Card


def _for_staff(user: User) -> list[Card]:
    waiting, url = periods_for(user).filter(waiting_records__gt=0), reverse("fleet-list")
    return [Card.of(_("Records waiting"), waiting, WaitingTable, url, "sims", "total")]


STAFF_CARDS.register(OFFER_KEY, _for_staff)
SEARCHED.register("fleet-list", FleetListPage)
