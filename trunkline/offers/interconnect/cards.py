from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.core import clock
from trunkline.offers.interconnect.applications.actions import applications_for
from trunkline.offers.interconnect.applications.views import ApplicationTable
from trunkline.offers.interconnect.models import Application
from trunkline.offers.interconnect.traffic.actions import traffic_for
from trunkline.offers.interconnect.traffic.views import TrafficTable
from trunkline.web.cards import Card, Todo


def staff_cards(user: User) -> list[Card]:
    requests = applications_for(user).filter(status__in=Application.WITH_STAFF)
    this_month = clock.now().date().replace(day=1)
    unreported = traffic_for(user).filter(exchanged_on=None, first_day__lt=this_month)
    return [
        Card.of(
            _("Interconnection requests"),
            requests,
            ApplicationTable,
            reverse("application-list"),
        ).asking(Todo(_("Handle the request")), Permission.SELL),
        Card.of(
            _("Traffic to report"),
            unreported,
            TrafficTable,
            reverse("traffic-list") + "?status=open",
        ).asking(Todo(_("Report the traffic")), Permission.BILL),
    ]
