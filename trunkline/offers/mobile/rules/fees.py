"""Monthly fees, and Table 6's factor for a service of under a year."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import flat_price
from trunkline.core.figures import Figure
from trunkline.core.money import round_half_up, trimmed
from trunkline.core.periods import Span, fee_for_span, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.choices import Care, DataPlan, Handset, PushEmail
from trunkline.offers.mobile.tariffs import LAYOUT

FEE_TABLES = {
    **dict.fromkeys(DataPlan.values[1:], "plans"),
    **dict.fromkeys(PushEmail.values, "push_email"),
    **dict.fromkeys(Handset.values, "handsets"),
    **dict.fromkeys(Care.values, "care"),
    "link": "link",
    "cpe": "link",
}
_WITH_FACTOR = {*Handset.values, PushEmail.TYPE_1.value, "link"}


def fee_keys(
    data_plan: str | None,
    push_email: str | None,
    push_premium: bool,
    priority: bool,
    handset: str | None,
    prefix: str = "",
) -> list[str]:
    message = _("Premium support is for push e-mail of type 1.")
    only_if(not push_premium or push_email == PushEmail.TYPE_1, message, f"{prefix}push_premium")
    chosen = [
        data_plan,
        push_email,
        push_premium and Care.PUSH_PREMIUM,
        priority and Care.PRIORITY,
        handset,
    ]
    return [str(key) for key in chosen if key in FEE_TABLES]


def fee_label(key: str) -> Phrase:
    return Phrase.of(LAYOUT.grids[FEE_TABLES[key]].rows[key])


def monthly_fee(key: str, first_day: date, contract_end: date | None, tariff: Tariff) -> Figure:
    """Not rounded: 0.25 × 1.1 stays 0.275 until it is billed."""
    price = tariff.value(FEE_TABLES[key], key, "price")
    listed = flat_price(fee_label(key), price, tariff.clause(FEE_TABLES[key]))
    short_terms = (
        sorted(map(int, tariff.rows("factors"))) if contract_end and key in _WITH_FACTOR else []
    )
    for months in short_terms:
        if contract_end and term_end(first_day, months) >= contract_end:
            factor = tariff.value("factors", str(months), "factor")
            amount = trimmed(price * factor, keep=2)
            step = Phrase(
                "Months left until the contract ends on {day}: {months}."
                " {price} × {factor} = {result}.",
                day=contract_end,
                months=months,
                price=price,
                factor=factor,
                result=amount,
                clause=tariff.clause("factors"),
            )
            return Figure(amount=amount, steps=[step]).after(listed)
    return listed


class Rental(NamedTuple):
    """One monthly fee of one SIM, over some days of a period."""

    key: str
    monthly: Decimal
    days: Span

    @property
    def exact(self) -> Fraction:
        return fee_for_span(self.monthly, self.days)

    def step(self, count: int = 1) -> Phrase:
        return Phrase(
            "{what}: {count} × {fee} a month, from {first} to {last} = {result}.",
            what=fee_label(self.key),
            count=count,
            fee=self.monthly,
            first=self.days.first,
            last=self.days.last,
            result=in_working(count * self.exact),
        )


def in_working(exact: Fraction) -> Decimal:
    """A part of a line, which is not rounded to the cent, as a working shows it."""
    return trimmed(round_half_up(exact, 4), keep=2)
