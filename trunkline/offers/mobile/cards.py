from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import Provider, User
from trunkline.accounts.roles import Permission
from trunkline.billing.runs.previews import BILLING_CAUTIONS, BillingCaution
from trunkline.offers.mobile.fleet.queries import periods_for
from trunkline.offers.mobile.fleet.tables import WaitingTable
from trunkline.offers.mobile.models import FleetPeriod
from trunkline.web.cards import Card, Todo


def staff_cards(user: User) -> list[Card]:
    waiting, url = periods_for(user).filter(waiting_records__gt=0), reverse("fleet-list")
    card = Card.of(_("Records waiting"), waiting, WaitingTable, url)
    return [card.asking(Todo(_("See why records wait")), Permission.BILL)]


def waiting_records(provider: Provider) -> list[BillingCaution]:
    periods = FleetPeriod.objects.filter(agreement__provider=provider, waiting_records__gt=0)
    return [
        BillingCaution(
            str(_("Records waiting")), f"{each.customer} · {each}", each.get_absolute_url()
        )
        for each in periods.select_related("agreement__customer")
    ]


BILLING_CAUTIONS.register("mobile.waiting", waiting_records)
