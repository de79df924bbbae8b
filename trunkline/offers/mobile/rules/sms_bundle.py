"""What bulk SMS take from bundles, and what they cost once those are used up (Tabella 3)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, NamedTuple

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import flat_price
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.money import round_half_up, trimmed
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Day, Flag, Label, Schema, listed
from trunkline.offers.mobile.choices import BundleKind, TariffLine
from trunkline.offers.mobile.rules.fees import in_working
from trunkline.offers.mobile.rules.traffic import Rates

MAX_BATCHES = 20_000
_CLAUSE = "Tabella 3"


class SmsBatch(Schema):
    on: Annotated[Day, Label(_("Day"))]
    count: Annotated[int, Field(strict=True, ge=0, lt=10**12), Label(_("Messages"))] = 0
    with_receipt: Annotated[Flag, Label(_("With a receipt"))] = False
    on_net: Annotated[Flag, Label(_("Within the administration"))] = False


class BundleInput(RuleInput):
    bundle: Annotated[BundleKind, listed(str), Label(_("Bundle"))]
    notified_on: Annotated[Day | None, Label(_("Notice of 70% given on"))] = None
    batches: Annotated[list[SmsBatch], Field(max_length=MAX_BATCHES), Label(_("Batch"))] = []


class BundleResult(Result, frozen=True):
    price: Annotated[Decimal, Label(_("Price"))]
    remaining: Annotated[Decimal, Label(_("Messages left"), unit=" ")]
    notice_due_on: Annotated[date | None, Label(_("Notice is due on"))]
    overflow: Annotated[Decimal, Label(_("Past the bundle"))]


class Overflow(NamedTuple):
    day: date
    exact: Decimal
    step: Phrase


@dataclass
class Bundle:
    """One bundle as it is used up."""

    kind: BundleKind
    tariff: Tariff
    notified_on: date | None
    first_day: date = date.min
    used: Decimal = Decimal(0)
    notice_due_on: date | None = None
    overflow: list[Overflow] = field(default_factory=list)

    @property
    def size(self) -> Decimal:
        return self.tariff.value("bundles", self.kind, "messages")

    @property
    def remaining(self) -> Decimal:
        return trimmed(self.size - self.used, keep=1)

    def suits(self, batch: SmsBatch) -> bool:
        return batch.on_net or self.kind is not BundleKind.ON_NET_5K

    def take(self, batch: SmsBatch, count: int) -> int:
        """Returns how many of the messages it covers."""
        weight = self._limit("receipt_weight") if batch.with_receipt else 1
        covered = min(count, int(self.remaining // weight)) if self.suits(batch) else 0
        self.used += covered * weight
        if self.notice_due_on is None and 100 * self.used >= self.size * self._limit(
            "notice_percent"
        ):
            self.notice_due_on = batch.on
        return covered

    def charge(self, batch: SmsBatch, count: int, rates: Rates) -> None:
        price = rates.on(
            batch.on, TariffLine.SMS_ON_NET if batch.on_net else TariffLine.SMS_OFF_NET
        ).price
        if batch.with_receipt:
            price += rates.on(batch.on, TariffLine.SMS_RECEIPT).price
        is_unwarned = (
            self.notified_on is None
            or batch.on <= self.notified_on + self.tariff.limit("discount_days") * DAY
        )
        discount = self._limit("discount_percent") if is_unwarned and self.suits(batch) else 0
        exact = count * price * (100 - discount) / 100
        formula = Phrase("{count} × {price}", count=count, price=price)
        if discount:
            formula = Phrase("{formula}, less {percent}%", formula=formula, percent=discount)
        step = Phrase(
            "Not covered on {day}: {formula} = {result}.",
            day=batch.on,
            formula=formula,
            result=in_working(Fraction(exact)),
            clause=_CLAUSE,
        )
        self.overflow.append(Overflow(batch.on, exact, step))

    def overflow_during(self, days: Span) -> Figure:
        within = [each for each in self.overflow if days.first <= each.day <= days.last]
        return Figure(
            amount=round_half_up(sum(each.exact for each in within)),
            steps=[each.step for each in within],
        )

    def _limit(self, name: str) -> Decimal:
        return self.tariff.value("limits", name, "value")


def use_up(bundles: Sequence[Bundle], batches: Iterable[SmsBatch], rates: Rates) -> None:
    """The oldest bundle first. What none covers falls to the newest that would have."""
    for batch in batches:
        delivered, count = [each for each in bundles if each.first_day <= batch.on], batch.count
        for bundle in delivered:
            count -= bundle.take(batch, count)
        if count:
            ([each for each in delivered if each.suits(batch)] or delivered)[-1].charge(
                batch, count, rates
            )


def bundle_price(kind: BundleKind, tariff: Tariff) -> Figure:
    return flat_price(kind.label, tariff.value("bundles", kind, "price"), _CLAUSE)


def sms_bundle(request: BundleInput, tariff: Tariff) -> BundleResult:
    for index, (earlier, batch) in enumerate(pairwise(request.batches), 1):
        if batch.on < earlier.on:
            raise InvalidInput(
                _("The batches must be in order of time."), field=f"batches.{index}.on"
            )
    bundle, price = (
        Bundle(request.bundle, tariff, request.notified_on),
        bundle_price(request.bundle, tariff),
    )
    use_up([bundle], request.batches, Rates(tariff.on))
    overflow = bundle.overflow_during(Span(date.min, date.max))
    used = Phrase("Used: {used} of {size}.", used=bundle.used, size=bundle.size, clause=_CLAUSE)
    return BundleResult(
        price=price.amount,
        remaining=bundle.remaining,
        notice_due_on=bundle.notice_due_on,
        overflow=overflow.amount,
        steps=[*price.steps, used, *overflow.steps],
    )


RULE = Rule(
    "mobile.sms_bundle",
    _("An SMS bundle"),
    _("What is left of it, when its notice is due, and what the messages past it cost."),
    BundleInput,
    BundleResult,
    sms_bundle,
)
