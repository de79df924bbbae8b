"""The dépôt de garantie of article 9.3, for `billing` to keep."""

from datetime import date
from decimal import Decimal

from django.db.models import Max, Min, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.activity.events import subscribe
from trunkline.billing.deposits.operations import review_deposit
from trunkline.billing.deposits.terms import DepositRules
from trunkline.catalog.queries import tariff_today
from trunkline.core.errors import NotOffered
from trunkline.core.money import ZERO, total
from trunkline.core.periods import add_months
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.product_keys import NEW_LINES, OFFER_KEY, TRUNK
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.events import OrderClosed
from trunkline.orders.ordering.models import OPEN


class FibreDeposit:
    def rules(self, agreement: Agreement) -> DepositRules:
        tariff = tariff_today(agreement)
        rows = ("deposit_months", "deposit_days", "deposit_review_months")
        months, days, review = (tariff.limit(row) for row in rows)
        return DepositRules(days, "Art. 9.3", months, review)

    def require_may_ask(self, agreement: Agreement) -> None:
        if _open_orders(agreement).filter(product_key=TRUNK).exists():
            return
        months = tariff_today(agreement).limit("deposit_wait_months")
        first = Service.objects.filter(agreement=agreement).aggregate(day=Min("started_on"))["day"]
        if first is None or agreement.today < add_months(first, months):
            message = Phrase(
                "Ask with the order of a Tronc, or {months} {months:month|months} after"
                " service began.",
                months=months,
            )
            raise NotOffered(str(message), field="agreement")

    def monthly_ordered(self, agreement: Agreement) -> Decimal:
        running = Service.objects.filter(agreement=agreement, ended_on=None)
        to_come = _open_orders(agreement).filter(product_key__in=NEW_LINES)
        unbilled = to_come.exclude(items__service__isnull=False)
        return total(
            rows.aggregate(fee=Sum("monthly"))["fee"] or ZERO for rows in (running, unbilled)
        )

    def released_on(self, agreement: Agreement) -> date | None:
        services = Service.objects.filter(agreement=agreement)
        if services.filter(ended_on=None).exists() or _open_orders(agreement).exists():
            return None
        placed = Order.objects.filter(agreement=agreement).exclude(placed_at=None)
        last_day = services.aggregate(day=Max("ended_on"))["day"]
        if not (last_day or placed.exists()):
            return None  # It was moved in before its services.
        last_day = last_day or placed.latest("placed_at").placed_on
        return add_months(last_day, tariff_today(agreement).limit("deposit_release_months"))


def _open_orders(agreement: Agreement) -> QuerySet[Order]:
    return Order.objects.filter(agreement=agreement, status__in=OPEN)


@subscribe(OrderClosed, _("Review the deposit"), name="fibre.watch_for_release")
def watch_for_release(event: OrderClosed) -> None:
    agreement = Order.objects.get(pk=event.order_id).agreement
    if agreement.offer_key == OFFER_KEY:
        review_deposit(agreement)
