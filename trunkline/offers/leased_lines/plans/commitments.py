"""Filing a PCT, and turning its rows into draft orders."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.transitions import Transition
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import first_day_of
from trunkline.infrastructure.locking import lock
from trunkline.offers.leased_lines.circuits import Interface, Speed
from trunkline.offers.leased_lines.models import AnnualPlan, Commitment, Exchange
from trunkline.offers.leased_lines.plans.operations import IN_FORCE, issue_rows
from trunkline.offers.leased_lines.plans.schemas import CommitmentRows
from trunkline.offers.leased_lines.product_keys import POINT_TO_POINT
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS

MOST_CIRCUITS_IN_A_QUARTER = 1000


def _undrafted(plan: AnnualPlan) -> QuerySet[Commitment]:
    return plan.commitments.filter(drafted_on=None)


COMMIT = Transition(Permission.ORDER, IN_FORCE)
DRAFT = Transition(Permission.ORDER, IN_FORCE, when=lambda plan: _undrafted(plan).exists())


def open_months(plan: AnnualPlan) -> list[Span]:
    """Those that can still be committed to."""
    drafted = set(plan.commitments.exclude(drafted_on=None).values_list("quarter", flat=True))
    months = Span(
        max(date(plan.year, 1, 1), plan.agreement.today), date(plan.year, 12, 31)
    ).months()
    return [month for month in months if _quarter(month.first) not in drafted]


@transaction.atomic
def file_commitment(
    *, actor: User, plan: AnnualPlan, rows: CommitmentRows, may_replace: bool = True
) -> Commitment:
    """It replaces that of the same quarter, unless orders have been drafted from that."""
    COMMIT.begin(actor, plan)
    for index, row in enumerate(rows.rows):
        require_planned(plan, row.speed, f"rows.{index}.speed")
    circuits, months = (
        sum(row.count for row in rows.rows),
        sorted({first_day_of(row.month) for row in rows.rows}),
    )
    if not 0 < circuits <= MOST_CIRCUITS_IN_A_QUARTER:
        raise InvalidInput(
            _("A PCT has from 1 to %(most)s circuits.") % {"most": MOST_CIRCUITS_IN_A_QUARTER},
            field="rows",
        )
    if closed := sorted(set(months) - {month.first for month in open_months(plan)}):
        message = _(
            "%(month)s is past, outside the plan's year, or in a quarter whose orders are drafted."
        )
        raise InvalidInput(message % {"month": formatting.month(closed[0])}, field="rows")
    if _quarter(months[0]) != _quarter(months[-1]):
        raise InvalidInput(_("A PCT is for the months of one quarter."), field="rows")
    earlier = plan.commitments.filter(quarter=_quarter(months[0])).first()
    if earlier and not may_replace:
        question = Phrase(
            "{pct} is filed already, with {count} {count:circuit|circuits}. Confirm that these rows"
            " replace all of its rows.",
            pct=str(earlier),
            count=earlier.circuits,
        )
        raise WrongState(str(question), field="may_replace")
    commitment, _created = plan.commitments.update_or_create(
        quarter=_quarter(months[0]),
        defaults={"rows": rows.model_dump(mode="json")["rows"], "filed_on": plan.agreement.today},
    )
    printout = issue_rows(
        plan,
        Phrase("PCT {quarter}/{year}", quarter=commitment.quarter, year=str(plan.year)),
        f"{plan}-PCT{commitment.quarter}",
        rows.rows,
    )
    sentence = Phrase(
        "{pct} is filed, with {count} {count:circuit|circuits}.",
        pct=str(commitment),
        count=circuits,
    )
    if earlier:
        sentence = Phrase(
            "{what} It replaces the one of {day}, with {count} {count:circuit|circuits}.",
            what=sentence,
            day=earlier.filed_on,
            count=earlier.circuits,
        )
    timeline.record(plan, actor, sentence, tell=plan.both_sides(), enclose=[printout])
    return commitment


def require_planned(plan: AnnualPlan, speed: Speed, field: str) -> None:
    if speed not in plan.speeds:
        message = _("The annual plan has no %(speed)s, so a PCT cannot commit to it.")
        raise InvalidInput(message % {"speed": speed.label}, field=field)


@transaction.atomic
def draft_orders(*, actor: User, plan: AnnualPlan) -> None:
    """One for each circuit of the first PCT that has none yet."""
    lock(plan.agreement)
    DRAFT.begin(actor, plan)
    commitment = _undrafted(plan)[0]
    exchanges = list(Exchange.offered_under(plan.agreement))
    rows = CommitmentRows.parse({"rows": commitment.rows}).rows
    for row in rows:
        ends = [
            _site(row.town_a, row.address_a, exchanges),
            _site(row.town_b, row.address_b, exchanges),
        ]
        for _circuit in range(row.count):
            submit(
                actor=actor,
                agreement=plan.agreement,
                product=PRODUCTS[POINT_TO_POINT],
                answers={
                    "circuit": row.speed.value,
                    "interface": Interface.G703.value,
                    "ends": ends,
                },
                intent=Intent.DRAFT,
                customer_reference=f"PCT {row.month} {row.town_a} – {row.town_b}"[:60],
            )
    commitment.drafted_on = plan.agreement.today
    commitment.save()
    sentence = Phrase(
        "Draft orders made from {pct}: {count}.",
        pct=str(commitment),
        count=sum(row.count for row in rows),
    )
    if not plan.has_begun:
        sentence = Phrase(
            "{what} They have the planned terms only if ordered from {day} on.",
            what=sentence,
            day=date(plan.year, 1, 1),
        )
    timeline.record(plan, actor, sentence)


def _quarter(day: date) -> int:
    return (day.month + 2) // 3


def _site(town: str, address: str, exchanges: Sequence[Exchange]) -> Json:
    """With its exchange, if just one bears the town's name."""
    named = [
        each for each in exchanges if f"{each.name} ".casefold().startswith(f"{town} ".casefold())
    ]
    return {"city": town, "address": address, "exchange": named[0].code if len(named) == 1 else ""}
