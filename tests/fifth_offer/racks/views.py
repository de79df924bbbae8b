from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from tests.fifth_offer.racks.products import Rack
from trunkline.orders.services.queries import services_for
from trunkline.orders.services.tables import ServiceTable
from trunkline.orders.services.views import ServicesPage
from trunkline.web.cards import Card


class RacksPage(ServicesPage):
    title = _("Racks")

    def get_queryset(self):
        return super().get_queryset().filter(product_key=Rack.key)


def customer_cards(user):
    racks = services_for(user).filter(product_key=Rack.key, ended_on=None)
    return [Card.of(_("Your racks"), racks, ServiceTable, reverse("rack-list"))]
