from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.billing.events import CreditUsed
from trunkline.core.phrases import Money, Phrase
from trunkline.sla.models import Penalty
from trunkline.sla.penalties.events import ClaimDateNear, ClaimDatePassed


def _if_claimable(penalty_id: int) -> Penalty | None:
    claimable = Penalty.objects.select_for_update().filter(status=Penalty.Status.CLAIMABLE)
    return claimable.filter(pk=penalty_id).first()


@subscribe(ClaimDateNear, _("Remind to claim a penalty"), name="sla.remind_to_claim")
def remind_to_claim(event: ClaimDateNear) -> None:
    penalty = _if_claimable(event.penalty_id)
    if penalty and penalty.is_in_time:
        sentence = Phrase(
            "Claim {amount} by {day}, or it will lapse.",
            amount=Money(penalty.amount, penalty.currency),
            day=penalty.claim_until,
        )
        timeline.record(penalty, SYSTEM, sentence, tell=penalty.customer_addresses())


@subscribe(ClaimDatePassed, _("Let an unclaimed penalty lapse"), name="sla.lapse_unclaimed")
def lapse_unclaimed(event: ClaimDatePassed) -> None:
    penalty = _if_claimable(event.penalty_id)
    if penalty and not penalty.is_in_time:
        penalty.status = Penalty.Status.LAPSED
        penalty.save()
        sentence = Phrase("Not claimed by {day}, the penalty has lapsed.", day=penalty.claim_until)
        timeline.record(penalty, SYSTEM, sentence)


@subscribe(CreditUsed, _("Mark penalties as set off"), name="sla.mark_set_off")
def mark_set_off(event: CreditUsed) -> None:
    touched = Penalty.objects.filter(statements=event.document_id).values("pk")
    for penalty in Penalty.objects.select_for_update().filter(pk__in=touched):
        match penalty.status, penalty.has_credit_left:
            case Penalty.Status.APPROVED, True:
                sentence = Phrase("Partly set off on {number}.", number=event.against)
            case Penalty.Status.APPROVED, False:
                sentence = Phrase("Set off on {number}.", number=event.against)
                penalty.status = Penalty.Status.SET_OFF
            case Penalty.Status.SET_OFF, True:
                sentence = Phrase("{number} was reversed.", number=event.against)
                penalty.status = Penalty.Status.APPROVED
            case _:
                continue
        penalty.save()
        timeline.record(penalty, SYSTEM, sentence)
