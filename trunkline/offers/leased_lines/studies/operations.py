from collections.abc import Sequence
from datetime import date

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.activity.operations import attach
from trunkline.activity.printouts import issue_printout
from trunkline.activity.transitions import Transition
from trunkline.catalog.queries import tariff_today
from trunkline.catalog.rules import only_if
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY, add_months
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require
from trunkline.infrastructure.numbering import next_reference
from trunkline.offers.leased_lines.agreements import begin_under
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.models import Study

_REQUESTED = (Study.Status.REQUESTED,)

ANSWER = Transition(Permission.SELL, _REQUESTED)
WITHDRAW = Transition(Permission.ORDER, _REQUESTED, Study.Status.WITHDRAWN)


class StudyDayCame(Event, frozen=True):
    study_id: int


@transaction.atomic
def request_study(
    *,
    actor: User,
    agreement: Agreement,
    kind: str,
    description: str,
    speed: str = "",
    count: int | None = None,
    files: Sequence[UploadedFile] = (),
) -> Study:
    begin_under(actor, agreement)
    today = agreement.today
    days = tariff_today(agreement).limit(
        "network_study_days" if kind == Study.Kind.NETWORK else "study_days"
    )
    study = Study(
        agreement=agreement,
        reference=next_reference("FEA", today.year),
        kind=kind,
        description=description,
        requested_on=today,
        due_on=today + days * DAY,
    )
    if kind == Study.Kind.CIRCUITS:
        study.speed, study.count = require(speed or None, "speed"), count or 1
        message = _(
            "At 2 Mbit/s, a study is for several circuits on one route or site (Allegato B §1.1)."
        )
        only_if(speed != Circuit.M2 or study.count > 1, message, "count")
    study.save()
    attach(study, actor, files)
    sentence = Phrase(
        "A feasibility study is requested. The answer is due by {day}.", day=study.due_on
    )
    timeline.record(study, actor, sentence, remark=description, tell=study.both_sides())
    _look_again_after(study, study.due_on)
    return study


@transaction.atomic
def answer_study(
    *,
    actor: User,
    study: Study,
    is_feasible: bool,
    findings: str,
    delivery_days: int | None = None,
    files: Sequence[UploadedFile] = (),
) -> None:
    ANSWER.begin(actor, study)
    study.findings, study.status = findings, Study.Status.NOT_FEASIBLE
    sentence = Phrase("The provider finds this not feasible.")
    if is_feasible:
        if study.kind != Study.Kind.CIRCUITS:
            study.delivery_days = require(delivery_days, "delivery_days")
        months = tariff_today(study.agreement).limit("study_valid_months")
        study.status, study.valid_until = (
            Study.Status.FEASIBLE,
            add_months(study.agreement.today, months),
        )
        sentence = Phrase(
            "The provider finds this feasible. It can be ordered until {day}.",
            day=study.valid_until,
        )
        _look_again_after(study, study.valid_until)
    study.save()
    attach(study, actor, files)
    printout = issue_printout(
        study,
        template="leased_lines/print/study.html",
        title=Phrase("Feasibility study"),
        filename=f"{study}.pdf",
        context={"study": study},
    )
    timeline.record(
        study, actor, sentence, remark=findings, tell=study.customer_addresses(), enclose=[printout]
    )


@transaction.atomic
def withdraw_study(*, actor: User, study: Study) -> None:
    WITHDRAW.begin(actor, study)
    study.save()
    timeline.record(study, actor, Phrase("Withdrawn."), tell=study.staff_addresses())


@subscribe(
    StudyDayCame, _("Watch the dates of a feasibility study"), name="leased_lines.watch_study"
)
def watch_study(event: StudyDayCame) -> None:
    study = Study.objects.select_for_update(no_key=True).get(pk=event.study_id)
    if study.status == Study.Status.REQUESTED:
        sentence = Phrase("The answer was due by {day}.", day=study.due_on)
        timeline.record(study, SYSTEM, sentence, tell=study.staff_addresses())
    elif study.status == Study.Status.FEASIBLE and study.agreement.today > (
        study.valid_until or date.max
    ):
        study.status = Study.Status.EXPIRED
        study.save()
        timeline.record(study, SYSTEM, Phrase("The study is no longer valid for new orders."))


def _look_again_after(study: Study, day: date) -> None:
    schedule(
        StudyDayCame(study_id=study.pk),
        at=start_of(day + DAY, study.agreement.zone),
        key=f"{study}:day",
    )
