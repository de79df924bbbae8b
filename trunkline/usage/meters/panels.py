"""What meters add to a service's page, the staff's home and the billing preview."""

from collections import defaultdict
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import Provider, User
from trunkline.accounts.roles import Permission
from trunkline.billing.runs.previews import BILLING_CAUTIONS, BillingCaution
from trunkline.orders.models import Service
from trunkline.orders.services.views import ServicePage
from trunkline.usage.meters.charts import traffic_in, use_by_month
from trunkline.usage.meters.models import MeteredMonth
from trunkline.usage.meters.queries import months_for
from trunkline.usage.meters.terms import METER_TERMS
from trunkline.usage.meters.views import MeteredMonthTable
from trunkline.web.cards import STAFF_CARDS, Card, Todo
from trunkline.web.panels import Panel

MONTHS_CHARTED, MONTHS_LISTED, CAUTIONS_SHOWN = 12, 4, 10


def _meters(service: Service, user: User) -> dict[str, Any] | None:
    if service.product_key not in METER_TERMS:
        return None
    by_meter = defaultdict(list)
    for month in months_for(user).filter(service=service).exclude(status=MeteredMonth.Status.VOID):
        by_meter[month.meter].append(month)
    meters = [_of_meter(months) for _key, months in sorted(by_meter.items())]
    return {"meters": meters} if meters else None


def _of_meter(months: list[MeteredMonth]) -> dict[str, Any]:
    sampled = next((month for month in months if month.sample_count), None)
    older = [month for month in months[MONTHS_LISTED:] if month.status in MeteredMonth.FLAGGED]
    return {
        "bars": use_by_month(months[:MONTHS_CHARTED]),
        "curves": sampled and traffic_in(sampled),
        "months": [*months[:MONTHS_LISTED], *older[:MONTHS_LISTED]],
    }


def _flagged_url() -> str:
    return reverse("metered-month-list") + "?flagged=yes"


def _cards(user: User) -> list[Card]:
    if not METER_TERMS.keys():
        return []
    flagged = months_for(user).filter(status__in=MeteredMonth.FLAGGED)
    card = Card.of(_("Readings missing"), flagged, MeteredMonthTable, _flagged_url())
    return [card.asking(Todo(_("Complete the readings")), Permission.BILL)]


def _cautions(provider: Provider) -> list[BillingCaution]:
    if not METER_TERMS.keys():
        return []
    flagged = MeteredMonth.objects.filter(
        agreement__provider=provider, status__in=MeteredMonth.FLAGGED
    )
    cautions = [
        BillingCaution(
            month.get_status_display(), f"{month.customer} · {month}", month.get_absolute_url()
        )
        for month in flagged.select_related("agreement__customer", "service")[:CAUTIONS_SHOWN]
    ]
    if len(cautions) == CAUTIONS_SHOWN and (more := flagged.count() - CAUTIONS_SHOWN):
        text = _("Further months: %(count)s") % {"count": more}
        cautions.append(BillingCaution(_("Readings missing"), text, _flagged_url()))
    return cautions


ServicePage.panels.insert(0, Panel("usage/_meters.html", _meters))
STAFF_CARDS.register("usage.meters", _cards)
BILLING_CAUTIONS.register("usage.meters", _cautions)
