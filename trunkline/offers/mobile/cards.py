from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.offers.mobile.fleet.queries import periods_for
from trunkline.offers.mobile.fleet.tables import WaitingTable
from trunkline.web.cards import Card, Todo


def staff_cards(user: User) -> list[Card]:
    waiting, url = periods_for(user).filter(waiting_records__gt=0), reverse("fleet-list")
    card = Card.of(_("Records waiting"), waiting, WaitingTable, url)
    return [card.asking(Todo(_("See why records wait")), Permission.BILL)]
