"""The difference between a plant before and after an order, as the order's items."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine
from trunkline.core.periods import term_end
from trunkline.offers.leased_lines.circuits import ProductKind
from trunkline.offers.leased_lines.plants.descriptions import label_of_part
from trunkline.offers.leased_lines.plants.holdings import latest, own_tariff
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.plants.prices import monthly_lines
from trunkline.orders.models import Service
from trunkline.orders.plans import Effect, PlannedItem
from trunkline.orders.services.agreed_prices import keeping_agreed


@dataclass(frozen=True)
class PlantRevision:
    """A plant before and after an order, from which its items are made.

    A new plant has no `before`, and one that ends no `after`. `fees` are one-off, by part.
    """

    before: Plant | None
    after: Plant | None
    services: Mapping[str, Service] = field(default_factory=dict)
    fees: Mapping[str, list[PriceLine]] = field(default_factory=dict)
    # A new owner takes every part, changed or not.
    is_of_every_part: bool = False
    # The prices of a plant that is still on order, which it keeps as one in service does.
    ordered_at: Tariff | None = None

    @cached_property
    def parts(self) -> list[tuple[str, Plant | None, Plant | None]]:
        """Those that it touches, each as it was and will be. The plant itself comes first."""
        old, new = (plant.parts() if plant else {} for plant in (self.before, self.after))
        return [
            (key, old.get(key), new.get(key))
            for key in old | new
            if self.is_of_every_part
            or key == ROOT
            or key in self.fees
            or old.get(key) != new.get(key)
        ]

    def items(self, tariff: Tariff, first_index: int) -> Iterator[PlannedItem]:
        for key, old, new in self.parts:
            service, part = self.services.get(key), new or old
            assert part is not None
            item = PlannedItem(
                label_of_part(part),
                part.to_json(),
                self.fees.get(key, []),
                parent=None if key == ROOT else first_index,
                product_key=part.product_key,
                service_id=service.pk if service else None,
            )
            if new is None:
                yield replace(item, effect=Effect.END)
                continue
            months = 0 if new.kind is ProductKind.TEMPORARY else 12 * new.term_years
            prices = tariff
            if old is None:
                item = replace(item, commitment_months=months)
            else:
                item = replace(item, effect=Effect.CHANGE)
            if service and old and months:
                item = replace(item, committed_until=term_end(service.started_on, months))
            if service and old and old.circuit is new.circuit:
                item, prices = replace(item, keeps_price_list=True), own_tariff(service)
            elif old and old.circuit is new.circuit:
                prices = self.ordered_at or tariff
            monthly = keeping_agreed(
                monthly_lines(new, prices),
                latest(service).lines if service else [],
                is_same_service=old == new.but(spend_band=old.spend_band) if old else False,
            )
            yield replace(item, lines=[*item.lines, *monthly])


def items_of(revisions: Iterable[PlantRevision], tariff: Tariff) -> list[PlannedItem]:
    items: list[PlannedItem] = []
    for revision in revisions:
        items += list(revision.items(tariff, len(items)))
    return items
