"""Whether the flows of an RPV-D fit its sites, and in which time slots."""

import re
from collections.abc import Iterable
from itertools import groupby

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import only_if
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.plants.plant import Plant, Site
from trunkline.offers.leased_lines.rules import capacity

# Slot 0 usually carries the frame's alignment, so it is given out last.
FRAME = [*range(1, capacity.E1), 0]


def check_load(plant: Plant, site: Site, field: str) -> None:
    capacity.check_load(
        site.name, site.circuit, [flow.circuit for flow in plant.flows_on(site)], field
    )


def check_connected(plant: Plant) -> None:
    for site in plant.sites:
        message = _("No flow would end at site %(name)s.") % {"name": site.name}
        only_if(plant.flows_on(site), message, "")


def typed_slots(text: str, plant: Plant, site: Site, circuit: Circuit, field: str) -> list[int]:
    """From a list such as "1-4, 9", for a flow that is not in the plant yet."""
    if not _needs_slots(site, circuit):
        raise InvalidInput(
            _("Only a flow below 2 Mbit/s has time slots, at an access of 128 kbit/s to 2 Mbit/s."),
            field=field,
        )
    slots: set[int] = set()
    for entry in re.sub(r"\s*[-–]\s*", "-", text).replace(",", " ").replace(";", " ").split():
        bounds = re.fullmatch(r"([0-9]{1,2})(?:-([0-9]{1,2}))?", entry)
        if not bounds or max(int(bounds[1]), int(bounds[2] or 0)) not in FRAME:
            raise InvalidInput(_("Write time slots from 0 to 31, as in 1-4, 9."), field=field)
        slots |= set(range(int(bounds[1]), int(bounds[2] or bounds[1]) + 1))
    if len(slots) != capacity.channels(circuit):
        message = _("Time slots needed: %(needed)s. Given: %(given)s.")
        raise InvalidInput(
            message % {"needed": capacity.channels(circuit), "given": len(slots)}, field=field
        )
    if taken := slots - set(_free_slots(plant, site)):
        message = _("In use at site %(name)s already: %(slots)s.")
        raise NotOffered(message % {"name": site.name, "slots": slot_ranges(taken)}, field=field)
    return sorted(slots)


def with_slots(plant: Plant, given_before: dict[str, dict[str, list[int]]]) -> Plant:
    """Give each flow the slots that it lacks, the same as last time where those are still free."""
    for flow in plant.flows:
        kept = {
            name: slots[: capacity.channels(flow.circuit)]
            for name, slots in flow.slots.items()
            if _needs_slots(plant.site(name), flow.circuit)
        }
        plant = plant.with_flow(flow.but(slots=kept))
    for flow in plant.flows:
        slots = dict(flow.slots)
        for site in map(plant.site, flow.ends):
            own = slots.get(site.name, [])
            lacking = capacity.channels(flow.circuit) - len(own)
            if lacking and _needs_slots(site, flow.circuit):
                earlier = given_before.setdefault(flow.name, {})
                free = _free_slots(plant, site)
                again = [slot for slot in earlier.get(site.name, []) if slot in free]
                earlier[site.name] = slots[site.name] = sorted(
                    own + list(dict.fromkeys(again + free))[:lacking]
                )
        plant = plant.with_flow(flow.but(slots=slots))
    return plant


def slot_ranges(slots: Iterable[int]) -> str:
    runs = (
        [slot for _index, slot in run]
        for _gap, run in groupby(enumerate(sorted(slots)), lambda pair: pair[1] - pair[0])
    )
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _needs_slots(site: Site, flow: Circuit) -> bool:
    return site.circuit.is_between(Circuit.K128, Circuit.M2) and not flow.is_2m_or_more


def _free_slots(plant: Plant, site: Site) -> list[int]:
    used = {slot for flow in plant.flows for slot in flow.slots.get(site.name, [])}
    return [slot for slot in FRAME if slot not in used]
