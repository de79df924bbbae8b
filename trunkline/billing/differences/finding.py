"""Working every derived amount out again, and listing those that differ."""

import logging
from collections.abc import Iterator

from django.db import transaction

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.billing.differences import gate
from trunkline.billing.differences.derivations import DERIVATIONS
from trunkline.billing.differences.models import Difference, RulesEdition
from trunkline.billing.events import RulesChanged
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.numbering import next_reference

logger = logging.getLogger(__name__)

# Raise it when a release works out any amount differently from the one before.
RULES_EDITION = 3


def faults_of_derived_amounts() -> Iterator[Phrase]:
    yield from _compare_all(hold=False)
    for difference in Difference.objects.filter(status=Difference.Status.OPEN).order_by("pk"):
        yield Phrase(
            "{reference} is to be posted or waived. {what}",
            reference=difference.reference,
            what=_described(difference),
        )


def hold_differences_of_upgrade() -> int:
    """Before any job runs under new rules, lest it post what they make of the past. How many?"""
    if RulesEdition.objects.filter(number=RULES_EDITION).exists():
        return 0
    for _failure in _compare_all(hold=True):
        pass
    RulesEdition.objects.create(number=RULES_EDITION)
    if Agreement.objects.exists():
        publish(RulesChanged())
    return Difference.objects.filter(status=Difference.Status.OPEN).count()


@transaction.atomic
def compare(key: str, scope_id: int, *, hold: bool = False) -> None:
    """Bring one scope's list of differences up to date."""
    with gate.rehearsal() as postings:
        DERIVATIONS[key].recompute(scope_id)
    found = {posting.source: posting for posting in postings}
    unposted = Difference.objects.filter(status__in=Difference.UNPOSTED)
    for difference in unposted.filter(derivation_key=key, scope_id=scope_id):
        if difference.source not in found:
            sentence = Phrase("The amount on the books follows from the facts again.")
            gate.close(difference, Difference.Status.GONE, sentence)
    for source, posting in found.items():
        if listed := unposted.filter(source=source).first():
            listed.is_held |= hold
            gate.bring_up_to_date(listed, posting)
        else:
            _list(posting, key, scope_id, hold)


def _compare_all(*, hold: bool) -> Iterator[Phrase]:
    """Yields the scopes that could not be worked out, which must not hide the others."""
    unposted = Difference.objects.filter(status__in=Difference.UNPOSTED)
    for key, derivation in DERIVATIONS.items():
        listed = unposted.filter(derivation_key=key).values_list("scope_id", flat=True)
        for scope_id in sorted({*derivation.scopes(), *listed}):
            try:
                compare(key, scope_id, hold=hold)
            except Exception as error:
                logger.exception("%s could not be worked out for %s.", key, scope_id)
                yield Phrase(
                    "An amount could not be worked out again ({key} {id}): {error}",
                    key=key,
                    id=str(scope_id),
                    error=repr(error),
                )


def _list(posting: gate.Posting, key: str, scope_id: int, hold: bool) -> None:
    today = posting.agreement.today
    difference = Difference.objects.create(
        agreement=posting.agreement,
        reference=next_reference("DIF", today.year),
        derivation_key=key,
        scope_id=scope_id,
        source=posting.source,
        label=posting.label,
        recorded=posting.recorded,
        recomputed=posting.recomputed,
        steps=posting.steps,
        found_on=today,
        is_held=hold,
    )
    timeline.record(difference, SYSTEM, _described(difference), private=True)


def _described(difference: Difference) -> Phrase:
    return Phrase(
        "{label}: the books have {recorded}, and the facts come to {recomputed}.",
        label=difference.label,
        recorded=Money(difference.recorded, difference.currency),
        recomputed=Money(difference.recomputed, difference.currency),
    )
