from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from trunkline.core.registry import Registry
from trunkline.orders.plans import Json

Rewrite = Callable[[Json], Json]


@dataclass(frozen=True, kw_only=True)
class Upgrade:
    """One change to what an offer's orders and services store, as functions from old to new.

    An offer's data starts at version 1, and each of its upgrades adds one. Without `products`,
    it is for all of the offer's. A draft's answers may be incomplete, and its facts are empty.
    """

    products: Collection[str] = ()
    answers: Rewrite | None = None
    facts: Rewrite | None = None
    specification: Rewrite | None = None


# By offer, oldest first.
UPGRADES = Registry[Sequence[Upgrade]]()
