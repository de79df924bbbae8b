"""Filing a Piano Annuale, and the provider's answer."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.activity.models import Printout
from trunkline.activity.printouts import issue_revision
from trunkline.activity.transitions import Transition
from trunkline.catalog.queries import price_list_for, tariff_today
from trunkline.catalog.rules import only_if
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Schema
from trunkline.infrastructure.numbering import next_reference
from trunkline.offers.leased_lines.agreements import begin_under
from trunkline.offers.leased_lines.circuits import Speed
from trunkline.offers.leased_lines.models import AnnualPlan
from trunkline.offers.leased_lines.plans.schemas import PlanRows
from trunkline.offers.leased_lines.plans.settlement import PlanYearEnded

IN_FORCE = (AnnualPlan.Status.FILED, AnnualPlan.Status.ANSWERED)

ANSWER = Transition(Permission.SELL, (AnnualPlan.Status.FILED,), AnnualPlan.Status.ANSWERED)
WITHDRAW = Transition(
    Permission.ORDER,
    IN_FORCE,
    AnnualPlan.Status.WITHDRAWN,
    lambda plan: not plan.has_begun,
    _("The plan's year has begun."),
)


class PlanAnswerDue(Event, frozen=True):
    plan_id: int


@transaction.atomic
def file_plan(*, actor: User, agreement: Agreement, rows: PlanRows) -> AnnualPlan:
    """For the next calendar year. Filing again before it begins replaces the rows."""
    begin_under(actor, agreement)
    today, tariff = agreement.today, tariff_today(agreement)
    year = today.year + 1
    plan = AnnualPlan.of(agreement, year) or AnnualPlan(
        agreement=agreement, reference=next_reference("PLN", year), year=year
    )
    plan.rows, plan.status = rows.model_dump(mode="json")["rows"], AnnualPlan.Status.FILED
    fewest = tariff.count("plans", "qualifying_circuits", "value")
    message = Phrase(
        "A plan needs more than {fewest} {fewest:circuit|circuits}, and this one has"
        " {count} (§1.3).",
        fewest=fewest,
        count=plan.circuits,
    )
    only_if(plan.circuits > fewest, str(message), "rows")
    if plan.pk:
        _require_committed_speeds(plan)
    plan.price_list = price_list_for(agreement)
    plan.filed_on, plan.answer_due_on = today, today + tariff.limit("plan_answer_days") * DAY
    plan.save()
    sentence = Phrase(
        "The plan is filed, with {count} {count:circuit|circuits}. The answer is due by {day}.",
        count=plan.circuits,
        day=plan.answer_due_on,
    )
    printout = issue_rows(plan, plan.label, f"{plan}-PA", rows.rows)
    timeline.record(plan, actor, sentence, tell=plan.both_sides(), enclose=[printout])
    schedule(
        PlanAnswerDue(plan_id=plan.pk),
        at=start_of(plan.answer_due_on + DAY, agreement.zone),
        key=f"{plan}:answer",
    )
    schedule(
        PlanYearEnded(plan_id=plan.pk),
        at=start_of(date(year + 1, 1, 1), agreement.zone),
        key=f"{plan}:settlement",
    )
    return plan


def _require_committed_speeds(plan: AnnualPlan) -> None:
    message = _("%(pct)s commits to %(speed)s. Keep that speed in the plan.")
    for commitment in plan.commitments.all():
        for speed in (Speed(row["speed"]) for row in commitment.rows):
            named = {"pct": commitment, "speed": speed.label}
            only_if(speed in plan.speeds, message % named, "rows")


@transaction.atomic
def answer_plan(*, actor: User, plan: AnnualPlan, concerns: str = "") -> None:
    ANSWER.begin(actor, plan)
    plan.concerns = concerns
    plan.save()
    sentence = (
        Phrase("The provider has concerns about the plan.")
        if concerns
        else Phrase("The provider has no concerns about the plan.")
    )
    timeline.record(plan, actor, sentence, remark=concerns, tell=plan.customer_addresses())


@transaction.atomic
def withdraw_plan(*, actor: User, plan: AnnualPlan) -> None:
    WITHDRAW.begin(actor, plan)
    plan.save()
    timeline.record(plan, actor, Phrase("Withdrawn."), tell=plan.staff_addresses())


@subscribe(PlanAnswerDue, _("Remind to answer an annual plan"), name="leased_lines.remind_of_plan")
def remind_of_plan(event: PlanAnswerDue) -> None:
    for plan in AnnualPlan.objects.filter(pk=event.plan_id, status=AnnualPlan.Status.FILED):
        timeline.record(
            plan,
            SYSTEM,
            Phrase("The answer was due by {day}.", day=plan.answer_due_on),
            tell=plan.staff_addresses(),
        )


def issue_rows(plan: AnnualPlan, title: Phrase, stem: str, rows: Sequence[Schema]) -> Printout:
    return issue_revision(
        plan,
        template="leased_lines/print/plan.html",
        title=title,
        stem=stem,
        context={"rows": rows},
    )
