"""Taking services back to an earlier day, so that an order can be carried out on that day."""

from collections.abc import Iterable
from datetime import date, datetime

from django.db.models import Q
from django.utils.translation import gettext as _

from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import total_of
from trunkline.infrastructure.locking import lock
from trunkline.orders.models import Order, Service, ServiceVersion, Status
from trunkline.orders.plans import Effect
from trunkline.orders.products.vocabulary import OrderKind


class Rewind:
    """Removes the versions that begin after `day`, and keeps what is needed to make them again.

    Products plan on a service's latest version, which is then that of the day. Afterwards the
    caller carries the `later_orders` out anew, and applies the offer's variations.
    """

    def __init__(self, order: Order | None, day: date) -> None:
        self.order, self.day = order, day
        self.services: dict[int, Service] = {}
        self._later: dict[int, Order] = {}
        self._moments: dict[date, datetime | None] = {}

    @property
    def later_orders(self) -> list[Order]:
        return sorted(self._later.values(), key=lambda order: (order.delivered_on, order.pk))

    def moment_of(self, day: date) -> datetime | None:
        """When on that day the versions that were removed began."""
        return self._moments.get(day)

    def take_back(self, service_ids: Iterable[int | None]) -> bool:
        """These services, and all that their later orders touch. Whether anything was removed."""
        fresh = set(service_ids) - {None} - self.services.keys()
        later = ServiceVersion.objects.filter(service__in=fresh, valid_from__gt=self.day)
        changed = list(Service.objects.filter(pk__in=later.values("service")).order_by("pk"))
        for service in changed:
            lock(service)
            self.services[service.pk] = service
            self._remove_later_versions(service)
        if changed and not (self.order and self.order.product.kind is OrderKind.TERMINATION):
            for order in self._orders_after(changed):
                self._later[order.pk] = order
                self.take_back(order.items.values_list("service", flat=True))
        return bool(changed)

    def _remove_later_versions(self, service: Service) -> None:
        """One that a later order started keeps its first."""
        first, *others = service.versions.all()
        later = [version for version in others if version.valid_from > self.day]
        self._moments |= {v.valid_from: v.starts_at for v in (first, *later) if v.starts_at}
        service.versions.filter(pk__in=[version.pk for version in later]).delete()
        service.forget_versions()
        latest = service.latest_version
        service.versions.filter(pk=latest.pk).update(valid_to=service.ended_on)
        service.monthly = total_of(latest.lines, "monthly")
        service.save()

    def _orders_after(self, services: list[Service]) -> list[Order]:
        delivered = Order.objects.filter(
            Q(billed_from=None) | Q(billed_from__gt=self.day),
            status=Status.DELIVERED,
            delivered_on__gt=self.day,
            items__service__in=services,
        )
        known = [*self._later, *([self.order.pk] if self.order else [])]
        found = list(delivered.exclude(pk__in=known).distinct())
        for order in found:
            product = order.product
            can_repeat = product.kind is OrderKind.MODIFICATION and product.is_priced_on_delivery
            if not can_repeat or order.items.filter(effect=Effect.END).exists():
                raise too_early(order)
        return found


def too_early(later: Order) -> InvalidInput:
    assert later.delivered_on is not None
    message = _("Choose a day from %(day)s on, when %(order)s took effect.")
    facts = {"day": formatting.day(later.delivered_on), "order": later}
    return InvalidInput(message % facts, field="delivered_on")
