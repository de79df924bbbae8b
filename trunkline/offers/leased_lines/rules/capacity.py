"""What an access of an RPV-D holds, counted in channels of 64 kbit/s."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import only_if
from trunkline.offers.leased_lines.circuits import Circuit

E1 = 32
TUG = 21 * E1

_CHANNELS = {
    "64k": 1,
    "128k": 2,
    "256k": 4,
    "384k": 6,
    "512k": 8,
    "768k": 12,
    "2m": E1,
    "34m": 16 * E1,
    "155m-1tug": TUG,
    "155m-2tug": 2 * TUG,
    "155m": 3 * TUG,
    "622m": 12 * TUG,
    "2.5g": 48 * TUG,
}

ACCESS_SPEEDS = [circuit for circuit in Circuit if not circuit.has_one_price]
FLOW_SPEEDS = [
    circuit for circuit in ACCESS_SPEEDS if circuit.is_between(Circuit.K64, Circuit.M155)
]


def channels(circuit: Circuit) -> int:
    return _CHANNELS[circuit.removesuffix("-e1")]


def load(access: Circuit, flows: Iterable[Circuit]) -> int:
    """On an SDH access, a flow of 34 Mbit/s takes up a whole TUG-3."""
    return sum(
        TUG if flow is Circuit.M34 and access is not Circuit.M34 else channels(flow)
        for flow in flows
    )


def check_access(circuit: Circuit, field: str) -> None:
    only_if(circuit in ACCESS_SPEEDS, _("An RPV-D starts at 64 kbit/s."), field)


def check_flow(circuit: Circuit, field: str) -> None:
    only_if(
        circuit in FLOW_SPEEDS, _("A flow has 64 to 768 kbit/s, or 2, 34 or 155 Mbit/s."), field
    )


def check_load(site: str, access: Circuit, flows: Iterable[Circuit], field: str) -> None:
    message = _(
        "The flows at site %(site)s need %(load)s × 64 kbit/s, and %(access)s holds %(room)s."
    )
    figures = {
        "site": site,
        "load": load(access, flows),
        "access": access.label,
        "room": channels(access),
    }
    only_if(load(access, flows) <= channels(access), message % figures, field)
