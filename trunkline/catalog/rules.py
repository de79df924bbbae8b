"""Rules are pure calculations: a request and a tariff in, a result with its working out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from pydantic import BaseModel, Field

from trunkline.catalog.tariff import Tariff
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.core.schemas import Day, Label, Schema


class RuleInput(Schema):
    date: Annotated[Day | None, Label(_("Price list of"), _("Leave empty for today's prices."))] = (
        None
    )


class Result(BaseModel, frozen=True):
    """Fields with a Label are the headline figures that a calculator shows."""

    steps: list[Phrase] = Field(exclude=True)


@dataclass(frozen=True)
class Rule:
    """`name` is the offer's key, a dot, and the rule's own name."""

    name: str
    title: StrOrPromise
    summary: StrOrPromise
    input: type[RuleInput]
    result: type[Result]
    apply: Callable[[Any, Tariff], Result]

    @property
    def offer_key(self) -> str:
        return self.name.partition(".")[0]


RULES = Registry[Rule]()
