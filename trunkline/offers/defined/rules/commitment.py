"""A service's term and its renewals, and what leaving, changing or cancelling costs."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from trunkline import clauses
from trunkline.core.figures import Figure
from trunkline.core.periods import DAY, Span, fee_for_span, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.formulas.functions import FUNCTIONS, MOST_DAYS, whole
from trunkline.offers.defined.rules.configuration import ConfiguredProduct

_LONGEST_TERM = 600


@dataclass(frozen=True)
class ServiceTerm:
    """A term of `months` from `starts_on`, or up to `ends_on` if another end was agreed."""

    starts_on: date
    months: int
    renews_for: int
    ends_on: date | None = None

    @classmethod
    def of(
        cls, configuration: ConfiguredProduct, starts_on: date, ends_on: date | None = None
    ) -> "ServiceTerm":
        term = configuration.product.term
        renews_for = max(whole(configuration.value(term.renews_for), _LONGEST_TERM), 0)
        return cls(starts_on, term_months(configuration), renews_for, ends_on)

    @property
    def first_end(self) -> date:
        return self.ends_on or term_end(self.starts_on, self.months)

    def end_at(self, day: date) -> date:
        """The last day of the term, or of the renewal that holds this day."""
        if not self.renews_for or day <= self.first_end:
            return self.first_end
        if self.first_end == term_end(self.starts_on, self.months):
            return clauses.renewed_until(day, self.starts_on, self.months, self.renews_for)
        return clauses.renewed_until(day, self.first_end + DAY, 0, self.renews_for)


def term_months(configuration: ConfiguredProduct) -> int:
    return max(whole(configuration.value(configuration.product.term.months), _LONGEST_TERM), 0)


def notice_days(configuration: ConfiguredProduct, day: date) -> int:
    given = configuration.knowing(notice_on=day)
    return max(whole(given.value(configuration.product.term.notice_days), MOST_DAYS), 0)


def leaving(
    configuration: ConfiguredProduct, commitment: ServiceTerm, last_day: date
) -> ConfiguredProduct:
    """With the names that say how much of the term is left after that day."""
    left = Span(last_day + DAY, commitment.end_at(last_day))
    return configuration.knowing(
        started_on=commitment.starts_on,
        last_day=last_day,
        term_ends_on=left.last,
        months_left=fee_for_span(Decimal(1), left),
        days_left=left.days,
        months_served=FUNCTIONS["months_between"].apply(commitment.starts_on, last_day + DAY),
        is_renewal=left.last > commitment.first_end,
    )


def exit_fee(configuration: ConfiguredProduct, commitment: ServiceTerm, last_day: date) -> Figure:
    term = configuration.product.term
    if not term.exit_fee:
        free = Phrase("The offer sets no fee for leaving.", clause=term.clause)
        return Figure(amount=configuration.definition.rounded(0), steps=[free])
    fee = leaving(configuration, commitment, last_day).amount(
        term.exit_fee, Phrase("Exit fee"), term.clause
    )
    end = commitment.end_at(last_day)
    if end < commitment.starts_on:
        return fee
    return fee.because(Phrase("The term's last day is {day}.", day=end, clause=term.clause))


def cancellation_fee(
    configuration: ConfiguredProduct,
    ordered_on: date,
    due_on: date,
    day: date,
    late: int,
    is_accepted: bool,
) -> Figure:
    clause = configuration.product.cancellation
    assert clause is not None
    cancelled = configuration.knowing(
        ordered_on=ordered_on,
        due_on=due_on,
        cancelled_on=day,
        days_late=late,
        is_accepted=is_accepted,
    )
    return cancelled.amount(clause.fee, Phrase("Cancellation fee"), clause.clause)
