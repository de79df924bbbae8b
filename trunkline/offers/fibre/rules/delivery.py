"""The promised date, the penalty for missing it, and the time to contest (articles 5.4.1-7)."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import PenaltyShare, days_overdue, due_after, penalty_of
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Amount, Day, Flag, Label, require, require_order
from trunkline.offers.fibre.rules import inputs
from trunkline.offers.fibre.rules.hours import jours_ouvrables, jours_ouvres


class LineDeliveryInput(RuleInput):
    accepted_on: Annotated[Day, Label(_("Accepted on"))]
    promised_on: Annotated[
        Day | None, Label(_("Date in the acknowledgement"), _("If staff named one."))
    ] = None
    delivered_on: Annotated[Day | None, Label(_("Date of the avis de mise en service"))] = None
    monthly_fee: Annotated[Amount | None, inputs.MONTHLY_FEE] = None
    excused: Annotated[Flag, Label(_("One of the exceptions of article 5.4.7 applies"))] = False


class LineDelivery(Result, frozen=True):
    due: Annotated[date, Label(_("Due"))]
    days_late: Annotated[int | None, Label(_("Jours ouvrables late"))] = None
    penalty: Annotated[Decimal | None, Label(_("Penalty"))] = None
    contest_until: Annotated[date | None, Label(_("Can be contested until"))] = None


def delivery(request: LineDeliveryInput, tariff: Tariff) -> LineDelivery:
    require_order(request, "accepted_on", "promised_on")
    require_order(request, "accepted_on", "delivered_on")
    due, due_step = promised_date(request.accepted_on, request.promised_on, tariff)
    if request.delivered_on is None:
        return LineDelivery(due=due, steps=[due_step])
    days_late = days_overdue(due, request.delivered_on, jours_ouvrables(tariff))
    penalty = late_delivery(
        days_late, require(request.monthly_fee, "monthly_fee"), request.excused, tariff
    )
    contest_until, contest = contest_deadline(request.delivered_on, tariff)
    return LineDelivery(
        due=due,
        days_late=days_late,
        penalty=penalty.amount,
        contest_until=contest_until,
        steps=[due_step, *penalty.steps, contest],
    )


def promised_date(
    accepted_on: date, promised_on: date | None, tariff: Tariff
) -> tuple[date, Phrase]:
    if promised_on:
        return promised_on, Phrase(
            "The acknowledgement promises {due}.", due=promised_on, clause="Art. 5.4.7"
        )
    days, counted = (
        tariff.limit("delivery_days"),
        (jours_ouvres(tariff), Phrase("{:jour ouvré|jours ouvrés}")),
    )
    due, (step,) = due_after(Phrase("After acceptance"), accepted_on, days, "Art. 5.4.1", counted)
    return due, step


def contest_deadline(delivered_on: date, tariff: Tariff) -> tuple[date, Phrase]:
    days = tariff.limit("contest_days")
    last_day = jours_ouvres(tariff).working_days_after(delivered_on, days)
    return last_day, Phrase(
        "The avis can be contested for {count} {count:jour ouvré|jours ouvrés}, until {day}.",
        count=days,
        day=last_day,
        clause="Art. 5.4.6",
    )


def late_delivery(days_late: int, monthly_fee: Decimal, excused: bool, tariff: Tariff) -> Figure:
    if not days_late:
        return Figure(amount=ZERO, steps=[Phrase("No jour ouvrable was lost: no penalty.")])
    if excused:
        return Figure(
            amount=ZERO, steps=[Phrase("The delay is excused: no penalty.", clause="Art. 5.4.7")]
        )
    each, cap = (
        tariff.value("shares", row, "percent") for row in ("late_delivery", "late_delivery_cap")
    )
    penalty = penalty_of(
        monthly_fee, PenaltyShare(each=each, cap_percent=cap), days_late, "Art. 5.4.7"
    )
    return penalty.because(Phrase("Jours ouvrables late: {count}.", count=days_late))


RULE = Rule(
    "fibre.delivery",
    _("Delivery date and penalty"),
    _("The date promised, what missing it costs the provider, and the time to contest the avis."),
    LineDeliveryInput,
    LineDelivery,
    delivery,
)
