"""Both ways of ending the Umowa (§9)."""

from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.models.agreements import LAST_DAY_WATCHERS
from trunkline.activity.events import subscribe
from trunkline.billing.deposits.operations import review_deposit
from trunkline.catalog.queries import tariff_today
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY, Span, add_months
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock
from trunkline.offers.interconnect.product_keys import LPSS, NOTICE
from trunkline.offers.interconnect.products.lpss import InterconnectProduct
from trunkline.offers.interconnect.schemas import Notice
from trunkline.orders.models import Order, Service, Status
from trunkline.orders.ordering.cancellation import reject
from trunkline.orders.ordering.events import OrderClosed
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.plans import Effect, Json, Plan, PlannedItem
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.services.changes import service_named


class GiveNotice(InterconnectProduct[Notice]):
    key = NOTICE
    name: StrOrPromise = _("Give notice")
    summary: StrOrPromise = _(
        "The agreement ends with the LPSS. Notice must also be given in writing."
    )
    schema = Notice
    kind = OrderKind.TERMINATION
    acts_on = (LPSS,)

    def first_answers(self, service: Service) -> Json:
        return {"last_day": earliest_ordinary_end(service.agreement)}

    def plan(self, request: Notice, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        service = service_named(request.service, agreement, self)
        if "effective_on" not in facts:
            _require_notice(request, agreement)
        item = PlannedItem(
            service.label,
            service.latest_version.specification,
            [],
            product_key=LPSS,
            effect=Effect.END,
            service_id=service.pk,
        )
        label = Phrase(
            "Notice under {clause_name}: {lpss}",
            clause_name="§9.2" if request.demand_received_on else "§9.1",
            lpss=service.label,
        )
        note = Phrase("The last day of service is {day}.", day=request.last_day)
        return Plan(label, [item], facts, notes=[note], effective_on=request.last_day + DAY)


def earliest_ordinary_end(agreement: Agreement) -> date:
    return Span.period_of(add_months(agreement.today, agreement.offer_terms.notice_months)).last


def earliest_end_for_default(agreement: Agreement) -> date:
    return agreement.today + tariff_today(agreement).limit("default_notice_days") * DAY


def _require_notice(request: Notice, agreement: Agreement) -> None:
    last_day, today = request.last_day, agreement.today
    if request.demand_received_on:
        pay_by = request.demand_received_on + tariff_today(agreement).limit("demand_days") * DAY
        message = _("The demand can still be met until %(day)s (§9.2).") % {
            "day": formatting.day(pay_by)
        }
        only_if(today > pay_by, message, "demand_received_on")
        earliest = earliest_end_for_default(agreement)
    else:
        only_if(
            last_day == Span.period_of(last_day).last,
            _("Notice runs to the end of a month (§9.1)."),
            "last_day",
        )
        earliest = earliest_ordinary_end(agreement)
    require_within(last_day, Span(earliest, today + FURTHEST_DATE), "last_day")


@subscribe(OrderClosed, _("Check whether the agreement ends"), name="interconnect.end_agreement")
def end_agreement(event: OrderClosed) -> None:
    order = Order.objects.get(pk=event.order_id)
    agreement = order.agreement
    if order.product_key == LPSS and not (order.delivered_on or order.is_open):
        last_day = agreement.today
    elif order.product_key == NOTICE and order.delivered_on:
        last_day = order.delivered_on - DAY
    else:
        return
    lock(agreement)
    under_way = Order.objects.filter(agreement=agreement, status__in=UNDER_WAY).order_by("pk")
    others = list(under_way.select_for_update(no_key=True))
    agreement.ends_on = min(last_day, agreement.ends_on or date.max)
    agreement.save_as(None)
    for other in others:
        reject(actor=SYSTEM, order=other, reason=Phrase("The agreement has ended."))
    review_deposit(agreement)


def _require_no_revival(agreement: Agreement, former: date | None) -> None:
    notices = Order.objects.filter(agreement=agreement, product_key=NOTICE)
    notice = notices.filter(status=Status.DELIVERED).first()
    if notice and notice.delivered_on and (agreement.ends_on or date.max) >= notice.delivered_on:
        message = _("%(notice)s has ended this agreement. The operator needs a new one.")
        raise InvalidInput(message % {"notice": notice}, field="ends_on")


LAST_DAY_WATCHERS.append(_require_no_revival)
