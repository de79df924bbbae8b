"""What a change makes of a line, and the operations that this takes (Annexe 6 §2)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from pydantic import BaseModel

from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.schemas import Schema
from trunkline.offers.fibre.choices import (
    CommitmentMonths,
    EvolutionKind,
    LineInterface,
    LineSpeed,
    Toggle,
)
from trunkline.offers.fibre.products import base
from trunkline.offers.fibre.rules.modification import (
    ModificationInput,
    modification,
    with_surcharge,
)
from trunkline.offers.fibre.schemas.changes import LineChange
from trunkline.offers.fibre.schemas.creation import Backup, LineOrder, Plus
from trunkline.offers.fibre.schemas.stored import LineSpecification

PartT = TypeVar("PartT", bound=BaseModel)


class Operation(NamedTuple):
    """One of the operations that a change to a line consists of.

    Each is billed by itself. One without a `fee` is for staff to price.
    """

    key: str
    label: StrOrPromise
    weeks: int
    fee: Figure | None


def changed_line(
    line: LineOrder, change: LineChange, commitment: CommitmentMonths | None
) -> LineOrder:
    speed, is_rehomed = change.speed or line.speed, change.trunk not in ("", line.trunk)
    message = _("Collecte Nationale changes only with the Tronc.")
    only_if(is_rehomed or not change.national_backhaul, message, "national_backhaul")
    toggles = {
        name: _toggled(getattr(line, name), getattr(change, name), name)
        for name in ("sla_plus", "spanning_tree", "national_backhaul")
    }
    bronze, plus = Backup(), Plus()
    if _toggled(line.bronze.chosen, change.bronze.change, "bronze.change"):
        # A backup that was as fast as the new speed, or faster, follows the line.
        is_slower = (line.bronze.speed or speed) < speed
        bronze = line.bronze.model_copy(update={} if is_slower else {"speed": None})
        bronze = _updated(bronze, change.bronze, "trunk", "svlan", "speed", chosen=True)
    if _toggled(line.plus.chosen, change.plus.change, "plus.change"):
        plus = _updated(line.plus, change.plus, "trunk", "svlan", "mode", "cvlans", chosen=True)
    return _updated(
        line,
        change,
        "trunk",
        "svlan",
        speed=speed,
        interface=change.interface
        or (LineInterface.OPTICAL if speed is LineSpeed.G1 else line.interface),
        commitment=commitment or line.commitment,
        bronze=bronze,
        plus=plus,
        **toggles,
    )


def _toggled(has_it: bool, toggle: Toggle | None, field: str) -> bool:
    if toggle is None:
        return has_it
    if has_it == (toggle is Toggle.ADD):
        message = _("The line has this already.") if has_it else _("The line does not have this.")
        raise InvalidInput(message, field=field)
    return not has_it


def _updated(part: PartT, change: Schema, *if_given: str, **values: object) -> PartT:
    given = {name: value for name in if_given if (value := getattr(change, name)) not in (None, "")}
    return part.model_copy(update=given | values)


@dataclass(frozen=True)
class Evolution:
    before: LineSpecification
    after: LineOrder
    change: LineChange
    needs_works: bool
    tariff: Tariff

    def operations(self) -> list[Operation]:
        return [*self._of_the_port(), *self._of_the_delivery(), *self._of_the_options()]

    def _of_the_port(self) -> Iterator[Operation]:
        old, new, usual = self.before.ordered, self.after, self.before.usual
        is_new_interface = new.interface != old.interface
        if self.change.is_temporary:
            only_if(new.speed > old.speed, _("Choose a higher speed for the event."), "speed")
            row = "upgrade_with_works" if self.needs_works else "upgrade"
            yield self._for_event(row, _("Temporary upgrade"), EvolutionKind.SPEED_UP)
        elif usual and usual.speed == new.speed != old.speed:
            yield self._for_event(
                "return", _("Return to the usual speed"), EvolutionKind.SPEED_DOWN
            )
        elif new.speed > old.speed:
            yield self._listed(
                EvolutionKind.SPEED_UP_NEW_INTERFACE if is_new_interface else EvolutionKind.SPEED_UP
            )
            return
        elif new.speed < old.speed:
            yield self._listed(EvolutionKind.SPEED_DOWN)
        if is_new_interface:
            yield self._listed(
                EvolutionKind.INTERFACE_NEW_EQUIPMENT
                if self.needs_works
                else EvolutionKind.INTERFACE
            )

    def _of_the_delivery(self) -> Iterator[Operation]:
        old, new, vlans = self.before.ordered, self.after, self.change.other_vlans or 0
        if new.trunk != old.trunk:
            yield self._listed(EvolutionKind.TRUNK)
        elif new.svlan != old.svlan:
            vlans += 1
        for name in ("bronze", "plus"):
            was, will_be = getattr(old, name), getattr(new, name)
            if not (was.chosen and will_be.chosen):
                continue
            if will_be.trunk != was.trunk:
                yield self._listed(EvolutionKind.TRUNK)._replace(key=f"{name}_trunk")
            elif will_be != was and getattr(self.change, name).model_dump(exclude_defaults=True):
                vlans += 1
        if vlans > self.tariff.limit("bulk_operations"):
            yield Operation("vlans", EvolutionKind.VLAN.label, 0, None)
        elif vlans:
            yield self._listed(EvolutionKind.VLAN, vlans)
        if self.change.delivery_mode:
            yield Operation("delivery_mode", _("Another mode of delivery"), 0, None)

    def _of_the_options(self) -> Iterator[Operation]:
        change = self.change
        asked = {
            EvolutionKind.SLA_PLUS: change.sla_plus,
            EvolutionKind.SPANNING_TREE: change.spanning_tree,
            EvolutionKind.BRONZE: change.bronze.change,
            EvolutionKind.OPTION_PLUS: change.plus.change,
            EvolutionKind.RECOMMITMENT: change.commitment,
        }
        return (self._listed(kind) for kind, answer in asked.items() if answer)

    def _listed(self, kind: EvolutionKind, count: int = 1) -> Operation:
        request = ModificationInput(
            kind=kind,
            count=count,
            appointment=self.change.appointment,
            out_of_hours=self.change.out_of_hours,
        )
        result = modification(request, self.tariff)
        return Operation(
            kind.value, kind.label, result.lead_weeks, Figure(amount=result.fee, steps=result.steps)
        )

    def _for_event(
        self, row: str, label: StrOrPromise, takes_as_long_as: EvolutionKind
    ) -> Operation:
        price = base.table_price("event_line", row, self.tariff)
        fee = with_surcharge(price, self.change.out_of_hours, self.tariff)
        return Operation(row, label, self._listed(takes_as_long_as).weeks, fee)
