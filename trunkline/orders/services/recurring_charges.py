"""A service's recurring charges, and the days on which billing may let them run."""

from datetime import date

from trunkline.accounts.models import Agreement, User
from trunkline.billing.adjustments.operations import terms_of
from trunkline.billing.adjustments.recurring import HELD_DAYS
from trunkline.billing.models import Adjustment
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Service, ServiceVersion


def recurring_charges_of(service: Service, user: User) -> list[tuple[Adjustment, Phrase]]:
    """Each with its terms."""
    charges = Adjustment.visible_to(user).filter(
        item_reference=service.reference,
        kind__in=Adjustment.RECURRING,
        status=Adjustment.Status.STANDING,
    )
    return [(each, terms_of(each)) for each in charges.select_related("agreement").order_by("pk")]


def _days_held(agreement: Agreement, reference: str) -> list[Span]:
    versions = ServiceVersion.objects.filter(service__reference=reference, agreement=agreement)
    runs: list[Span] = []
    for first, last in versions.values_list("valid_from", "valid_to"):
        goes_on = runs and runs[-1].last == first - DAY
        runs.append(Span(runs.pop().first if goes_on else first, last or date.max))
    return runs


HELD_DAYS.append(_days_held)
