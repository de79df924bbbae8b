"""What a correction must know of an offer."""

from collections.abc import Iterator
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from trunkline.core.registry import Registry
from trunkline.core.schemas import Schema
from trunkline.orders.models import Order, Service
from trunkline.orders.plans import Json


class Detail(NamedTuple):
    """A text in a specification that bears on no price. `path` leads to it, with dots."""

    path: str
    label: StrOrPromise
    value: str


class CorrectionTerms:
    """An offer overrides what it has. Without any, its orders can still be corrected."""

    # Whether a service can pass to another agreement of its customer.
    can_move = True

    def details(self, product_key: str, specification: Json) -> list[Detail]:
        """What staff may edit on a service. No two have one label."""
        return []

    def check_details(self, product_key: str, specification: Json) -> None:
        """Refuse a specification whose details were edited into something that it cannot hold."""

    def needs(self, product_key: str, specification: Json) -> list[str]:
        """The references of the services without which this one cannot run."""
        return []

    def take_back(self, order: Order) -> None:
        """Undo what else followed from an order's closing. Its services are as before it."""

    def reopen(self, order: Order) -> None:
        """An order is open again. Its product then reserves what it needs."""

    def correct_receipt(self, order: Order) -> None:
        """For an offer that keeps the day of receipt in an order's facts. The caller saves it."""

    def require_possible(self, service: Service) -> None:
        """Refuse a correction that leaves a service with what another now has."""


def details_of(answers: Schema, prefix: str = "") -> Iterator[Detail]:
    """The texts that its labels call details."""
    for path, label, value in answers.answers(prefix):
        if label.detail and type(value) is str:
            yield Detail(path, label.text, value)


CORRECTION_TERMS = Registry[CorrectionTerms]()
_PLAIN = CorrectionTerms()


def correction_terms(offer_key: str) -> CorrectionTerms:
    return CORRECTION_TERMS.get(offer_key) or _PLAIN
