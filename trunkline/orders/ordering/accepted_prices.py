"""An accepted price is a fact. Planning an order again may lower it, and never raises it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from trunkline.core.figures import PriceLine, PriceMove, Recurrence, total_of
from trunkline.core.money import ZERO, total
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order, OrderItem, Proposal, Service, ServiceVersion
from trunkline.orders.plans import Plan, PlannedItem


@dataclass(frozen=True)
class _Rise:
    """How far one line of a plan is above the `accepted` one, and how much of that was foreseen."""

    place: tuple[int, int]
    line: PriceLine
    accepted: PriceLine | None
    foreseen: Decimal

    @property
    def unforeseen(self) -> Decimal:
        return max(self.line.amount - _amount(self.accepted) - self.foreseen, ZERO)


@dataclass(frozen=True)
class AcceptedPrice:
    """What the customer last said yes to: the order as it is stored, or a `proposal` for it.

    A monthly line may still rise by the variation that its product names, and by what other
    orders have added to that line since.
    """

    order: Order
    proposal: Proposal | None = None

    def needs_a_yes(self, plan: Plan) -> bool:
        """Whether the plan is dearer in a way that the accepted one-off lines do not settle."""
        added = (rise for rise in self._rises(plan, "one_off") if rise.accepted is None)
        return self.excess(plan, "monthly") > 0 or (
            self.excess(plan, "one_off") > 0 and any(rise.unforeseen for rise in added)
        )

    def excess(self, plan: Plan, recurrence: Recurrence) -> Decimal:
        lines = (line for item in plan.items for line in item.lines)
        above = total_of(lines, recurrence) - getattr(self.proposal or self.order, recurrence)
        if above <= 0:
            return ZERO
        return max(above - total(rise.foreseen for rise in self._rises(plan, recurrence)), ZERO)

    def hold(self, plan: Plan) -> Plan:
        """The plan, with any excess taken off the lines that have risen."""
        lines = [list(item.lines) for item in plan.items]
        for recurrence in ("one_off", "monthly"):
            if excess := self.excess(plan, recurrence):
                rises = list(self._rises(plan, recurrence))
                for rise, cut in _shared_out(excess, rises):
                    lines[rise.place[0]][rise.place[1]] = _lowered(rise, cut)
        items = [replace(item, lines=own) for item, own in zip(plan.items, lines, strict=True)]
        return replace(plan, items=items)

    def _stored_items(self, plan: Plan) -> list[OrderItem | None]:
        """The accepted item for each planned one: by service, else by label, else by position."""
        items = list(self.order.items.all())
        by_service = {item.service_id: item for item in items if item.service_id}
        by_label = {item.label: item for item in items if not item.service_id}
        in_turn = items if len(items) == len(plan.items) else []
        by_position = {index: item for index, item in enumerate(in_turn) if not item.service_id}
        return [
            by_service.get(item.service_id or 0)
            or by_label.get(item.label)
            or by_position.get(index)
            for index, item in enumerate(plan.items)
        ]

    def _rises(self, plan: Plan, recurrence: Recurrence) -> Iterator[_Rise]:
        for index, stored in enumerate(self._stored_items(plan)):
            item = plan.items[index]
            accepted = {line.key: line for line in stored.lines} if stored else {}
            ceiling = self._ceiling(item, stored) if recurrence == "monthly" else None
            for position, line in enumerate(item.lines):
                if line.recurrence == recurrence:
                    was = accepted.get(line.key)
                    most = min(ceiling(line, _amount(was)), line.amount) if ceiling else ZERO
                    yield _Rise((index, position), line, was, max(most - _amount(was), ZERO))

    def _ceiling(
        self, item: PlannedItem, stored: OrderItem | None
    ) -> Callable[[PriceLine, Decimal], Decimal]:
        """From a monthly line and its accepted amount, the most that it may now be."""
        if stored and self.order.product.is_varied(stored.specification, item.specification):
            return lambda line, _accepted: line.amount
        if item.service_id is None:
            return lambda _line, accepted: accepted
        service = Service.objects.get(pk=item.service_id)
        now = _amounts(service.latest_version)
        then = _amounts(service.version_on(self.order.placed_on))

        def ceiling(line: PriceLine, accepted: Decimal) -> Decimal:
            paid = now.get(line.key, ZERO)
            return max(paid, accepted + paid - then.get(line.key, ZERO))

        return ceiling


def _shared_out(excess: Decimal, rises: list[_Rise]) -> Iterator[tuple[_Rise, Decimal]]:
    """First among the lines that rose. Only a proposal that was a reduction leaves any over."""
    cuts = [ZERO] * len(rises)
    for is_first_round in (True, False):
        for index, rise in reversed(list(enumerate(rises))):
            room = rise.unforeseen if is_first_round else rise.line.amount - cuts[index]
            cut = max(min(room, excess), ZERO)
            cuts[index], excess = cuts[index] + cut, excess - cut
    return ((rise, cut) for rise, cut in zip(rises, cuts, strict=True) if cut)


def _lowered(rise: _Rise, cut: Decimal) -> PriceLine:
    line, amount = rise.line, rise.line.amount - cut
    if line.recurrence == "one_off" and rise.accepted and rise.accepted.amount == amount:
        return rise.accepted
    return held_at(line, amount)


def held_at(line: PriceLine, amount: Decimal) -> PriceLine:
    step = Phrase("Held at {amount}, as no more was accepted.", amount=amount)
    listed = (line.listed or line.amount) if line.recurrence == "monthly" else None
    held = PriceMove(layer="kept", source=Phrase("Agreed price"), amount=amount)
    moves = (*line.moves, held) if line.moves and listed else ()
    return line.model_copy(
        update={"amount": amount, "listed": listed, "moves": moves, "steps": [*line.steps, step]}
    )


def _amount(line: PriceLine | None) -> Decimal:
    return line.amount if line else ZERO


def _amounts(version: ServiceVersion) -> dict[str, Decimal]:
    return {line.key: line.amount for line in version.lines}
