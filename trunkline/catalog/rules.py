"""Rules are pure calculations: a request and a tariff in, a result with its working out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from pydantic import BaseModel, Field

from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import NotOffered
from trunkline.core.figures import PriceLine, total_of
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.core.schemas import Day, Label, Schema


class RuleInput(Schema):
    """What a rule is asked, with the day whose prices it uses."""

    date: Annotated[
        Day | None, Label(_("Price list of"), _("Leave empty for today's prices."), is_last=True)
    ] = None


class Result(BaseModel, frozen=True, defer_build=True):
    """What a rule returns, with its working.

    Fields with a Label are the headline figures that a calculator shows.
    """

    steps: list[Phrase] = Field(exclude=True)


class FeeResult(Result, frozen=True):
    """The result of a rule that works out one fee."""

    fee: Annotated[Decimal, Label(_("Fee"))]


class Quote(Result, frozen=True):
    """A price: its lines, and their one-off and monthly totals."""

    one_off: Annotated[Decimal, Label(_("One-off"))]
    monthly: Annotated[Decimal, Label(_("Monthly"))]
    lines: list[PriceLine]

    @classmethod
    def of(cls, lines: list[PriceLine]) -> "Quote":
        return cls(
            one_off=total_of(lines, "one_off"),
            monthly=total_of(lines, "monthly"),
            lines=lines,
            steps=[step for line in lines for step in line.steps],
        )


class RuleForm(NamedTuple):
    """One of the forms of a rule's page. `given` is added to what is typed into it."""

    title: StrOrPromise
    schema: Callable[[], type[Schema]]
    given: Mapping[str, object] = {}


@dataclass(frozen=True)
class Rule:
    """A pure calculation of an offer's, which gets a calculator page and an endpoint.

    `name` is the offer's key, a dot, and the rule's own name. Its page has one form for
    `input`, unless `forms` gives others by key. With none at all, it has no page.
    """

    name: str
    title: StrOrPromise
    summary: StrOrPromise
    input: type[RuleInput]
    result: type[Result]
    apply: Callable[[Any, Tariff], Result]
    forms: Mapping[str, RuleForm] | None = None

    @property
    def offer_key(self) -> str:
        return self.name.partition(".")[0]

    @property
    def page_forms(self) -> Mapping[str, RuleForm]:
        return {"": RuleForm(self.title, lambda: self.input)} if self.forms is None else self.forms


def only_if(is_offered: object, message: StrOrPromise, field: str) -> None:
    if not is_offered:
        raise NotOffered(message, field=field)


RULES = Registry[Rule]()
