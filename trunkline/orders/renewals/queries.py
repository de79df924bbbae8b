from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache

from django.db.models import OuterRef, Q, QuerySet, Subquery, Sum

from trunkline.accounts.models import User
from trunkline.catalog.queries import price_list_on, tariff_of
from trunkline.catalog.tariff import Tariff
from trunkline.core import clock
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY
from trunkline.orders.models import OrderItem, Service
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.renewals.product import renewal_key
from trunkline.orders.services.queries import services_for


@dataclass(frozen=True)
class TermEnd:
    """The end of a service's term. `monthly` is with its parts.

    `settled_by` is the open notice or renewal, if there is one.
    """

    service: Service
    last_day: date
    notice_by: date
    renews_for: int
    monthly: Decimal
    settled_by: str | None


def with_terms(services: QuerySet[Service]) -> QuerySet[Service]:
    """The whole services among these that run under a term, the earliest end first."""
    parts = Service.objects.filter(parent=OuterRef("pk"), ended_on=None).order_by()
    settling = OrderItem.objects.filter(
        Q(effect=Effect.END) | Q(order__product_key__endswith=renewal_key("")),
        service=OuterRef("pk"),
        order__status__in=OPEN,
    )
    return (
        services.filter(status=Service.Status.ACTIVE, parent=None, committed_until__isnull=False)
        .annotate(
            monthly_of_parts=Subquery(
                parts.values("parent").annotate(n=Sum("monthly")).values("n")
            ),
            settled_by=Subquery(settling.values("order__reference")[:1]),
        )
        .prefetch_related("versions__price_list")
        .order_by("committed_until", "pk")
    )


def terms_for(user: User) -> QuerySet[Service]:
    """A term that ended yesterday somewhere may still run where its offer is."""
    return with_terms(services_for(user)).filter(committed_until__gte=clock.now().date() - DAY)


class TermReader:
    """Tells the `TermEnd` of services that come from `with_terms`. Each list is read once."""

    def __init__(self) -> None:
        self._tariff = cache(self._read)

    def of(self, service: Service) -> TermEnd:
        agreement, last_day = service.agreement, service.committed_until
        assert last_day is not None
        terms = contract_terms(agreement.offer_key)
        tariff = self._tariff(agreement.offer_key, agreement.today, agreement.provider_id)
        return TermEnd(
            service,
            last_day,
            terms.last_day_for_notice(service, last_day, tariff),
            terms.renews_for(service),
            service.monthly + (vars(service)["monthly_of_parts"] or ZERO),
            vars(service)["settled_by"],
        )

    def of_all(self, services: Iterable[Service]) -> Iterator[TermEnd]:
        return map(self.of, services)

    def _read(self, offer_key: str, day: date, provider_id: int) -> Tariff:
        return tariff_of(price_list_on(offer_key, day, provider_id))
