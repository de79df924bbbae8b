"""The amounts that follow from recorded facts, and how to work each out again."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from trunkline.core.registry import Registry


@dataclass(frozen=True)
class Derivation:
    """A kind of amount that is a function of the facts in some scope, such as a service's faults.

    `scopes` gives the id of each scope that has such amounts. `recompute` is the function that
    ordinary events call: it locks one scope, works it out whole, and posts what is missing with
    `post_charge`, `post_charges` or `assess`, or after asking `gate.may_post`. `verify` calls it in
    a transaction that is rolled back. Leave out a scope whose first posting is still a waiting job.

    A `Difference` stores the key under which its derivation is registered, so a key never changes.
    """

    scopes: Callable[[], Iterable[int]]
    recompute: Callable[[int], object]


DERIVATIONS = Registry[Derivation]()
