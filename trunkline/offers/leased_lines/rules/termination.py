"""The fees for leaving early (Allegato B §14; Allegato C §2.2, 3.2)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import Band, exit_fee, remaining_fees, renewed_until
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY, Span, term_end
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Amount, Day, Label, require_order
from trunkline.offers.leased_lines.circuits import TermYears
from trunkline.offers.leased_lines.rules import inputs

_CLAUSE = "Allegato B §14"
_IN_FULL = Decimal(100)


class TerminationInput(RuleInput):
    term_years: inputs.TermField = TermYears.ONE
    started_on: Annotated[Day, Label(_("In service since"))]
    last_day: Annotated[Day, Label(_("Last day"))]
    monthly_fee: Annotated[Amount, Label(_("Monthly fee"), _("Without the premium options."))]


class TerminationResult(Result, frozen=True):
    term_end: Annotated[date, Label(_("The term ends"))]
    fee: Annotated[Decimal, Label(_("Fee"))]


@dataclass(frozen=True)
class EarlyExit:
    """One circuit, site or flow, and the day on which it or one of its options ends."""

    term: TermYears
    started_on: date
    last_day: date
    tariff: Tariff

    @property
    def term_end(self) -> date:
        return term_end(self.started_on, 12 * self.term)

    def fee(self, monthly_fee: Decimal) -> Figure:
        ends = Phrase(
            "The term of {term} from {first} ends on {last}.",
            term=self.term.label,
            first=self.started_on,
            last=self.term_end,
            clause=_CLAUSE,
        )
        row, term = f"{self.term.value}y", Span(self.started_on, self.term_end)
        shares = [
            Band(self.tariff.count("termination", row, "full_months"), _IN_FULL),
            Band(None, self.tariff.value("termination", row, "percent")),
        ]
        return exit_fee(monthly_fee, term, self.last_day, shares, _CLAUSE).because(ends)

    def premium_repair_fee(self, since: date, monthly_fee: Decimal) -> Figure:
        first_year_end = term_end(since, 12)
        if self.last_day > first_year_end:
            return self.fee(monthly_fee)
        return fees_left(monthly_fee, Span(self.last_day + DAY, first_year_end), "Allegato C §2.2")

    def premium_availability_fee(self, since: date, monthly_fee: Decimal) -> Figure:
        """For the option alone. With its circuit, it pays the circuit's `fee`."""
        year_end = renewed_until(self.last_day, since, term_months=12, renewal_months=12)
        return fees_left(monthly_fee, Span(self.last_day + DAY, year_end), "Allegato C §3.2")


def termination(request: TerminationInput, tariff: Tariff) -> TerminationResult:
    require_order(request, "started_on", "last_day")
    leaving = EarlyExit(request.term_years, request.started_on, request.last_day, tariff)
    fee = leaving.fee(request.monthly_fee)
    return TerminationResult(term_end=leaving.term_end, fee=fee.amount, steps=fee.steps)


def fees_left(monthly_fee: Decimal, days: Span, clause: str) -> Figure:
    """Once the days have run out, the fee is not even mentioned."""
    return remaining_fees(monthly_fee, days, clause) if days.days else Figure(amount=ZERO, steps=[])


RULE = Rule(
    "leased_lines.termination",
    _("Fee for ending early"),
    _("What is owed for the rest of the minimum term."),
    TerminationInput,
    TerminationResult,
    termination,
)
