"""The difference between a plant before and after an order, as the order's items."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine
from trunkline.core.periods import term_end
from trunkline.core.remembering import remembering
from trunkline.offers.leased_lines.circuits import ProductKind
from trunkline.offers.leased_lines.plants.descriptions import label_of_part
from trunkline.offers.leased_lines.plants.holdings import latest, own_tariff
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.plants.prices import monthly_lines
from trunkline.orders.models import Service
from trunkline.orders.plans import Effect, PlannedItem
from trunkline.orders.prices.layers import changed_lines
from trunkline.orders.prices.moves import without_negotiated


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
    ordered_lines: Mapping[str, list[PriceLine]] = field(default_factory=dict)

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
            own_list = None
            if old is None:
                item = replace(item, commitment_months=months)
            else:
                item = replace(item, effect=Effect.CHANGE)
            if service and old and months:
                item = replace(item, committed_until=term_end(service.term_from, months))
            if service and old and old.circuit is new.circuit:
                item, own_list = replace(item, keeps_price_list=True), own_tariff(service)
            elif old and old.circuit is new.circuit:
                own_list = self.ordered_at
            monthly = self._monthly(key, old, new, tariff, own_list)
            yield replace(item, lines=[*item.lines, *monthly])

    def _monthly(
        self, key: str, old: Plant | None, new: Plant, tariff: Tariff, own_list: Tariff | None
    ) -> list[PriceLine]:
        if old is None:
            return monthly_lines(new, tariff)
        service = self.services.get(key)
        paid = latest(service).lines if service else self.ordered_lines.get(key, [])
        return changed_lines(
            lambda each: monthly_lines(
                new, own_list.with_cells(each.agreed_cells) if own_list else each
            ),
            tariff,
            (self.after or new).product_key,
            # What the former owner negotiated does not pass to the new one.
            list(map(without_negotiated, paid)) if self.is_of_every_part else paid,
            is_same_service=old == new.but(spend_band=old.spend_band),
        )


@remembering()
def items_of(revisions: Iterable[PlantRevision], tariff: Tariff) -> list[PlannedItem]:
    items: list[PlannedItem] = []
    for revision in revisions:
        items += list(revision.items(tariff, len(items)))
    return items
