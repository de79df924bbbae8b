from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline import sdk

from .products import Rack


class RacksPage(sdk.ServicesPage):
    title = _("Racks")

    def get_queryset(self) -> QuerySet[sdk.Service]:
        return super().get_queryset().filter(product_key=Rack.key)


def customer_cards(user: sdk.User) -> list[sdk.Card]:
    racks = sdk.services_for(user).filter(product_key=Rack.key, ended_on=None)
    return [sdk.Card.of(_("Your racks"), racks, sdk.ServiceTable, reverse("rack-list"))]
