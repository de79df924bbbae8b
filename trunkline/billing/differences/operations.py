from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.transitions import Transition
from trunkline.billing.differences import gate
from trunkline.billing.differences.derivations import DERIVATIONS
from trunkline.billing.differences.models import Difference
from trunkline.core.errors import WrongState
from trunkline.core.money import total
from trunkline.core.phrases import Money, Phrase

POST = Transition(Permission.BILL, Difference.UNPOSTED, Difference.Status.POSTED)
WAIVE = Transition(Permission.BILL, [Difference.Status.OPEN], Difference.Status.WAIVED)


@transaction.atomic
def post(*, actor: User, difference: Difference) -> None:
    POST.begin(actor, difference)
    recompute = DERIVATIONS[difference.derivation_key].recompute
    with gate.rehearsal() as postings:
        recompute(difference.scope_id)
    same = (each for each in postings if each.source == difference.source)
    if total(each.recomputed - each.recorded for each in same) != difference.amount:
        raise WrongState(_("The facts have changed since this was listed. Check the books again."))
    difference.save()
    recompute(difference.scope_id)
    sentence = Phrase("{amount} is posted.", amount=Money(difference.amount, difference.currency))
    timeline.record(difference, actor, sentence, private=True)


@transaction.atomic
def waive(*, actor: User, difference: Difference, reason: str) -> None:
    WAIVE.begin(actor, difference)
    difference.is_held = True
    difference.save()
    sentence = Phrase("Waived. The amount on the books stands.")
    timeline.record(difference, actor, sentence, remark=reason, private=True)
