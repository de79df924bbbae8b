"""No day after an agreement's last is billed, whatever becomes of its services."""

from collections.abc import Iterable
from datetime import date

from django.db.models import F, Q, QuerySet

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.models.agreements import LAST_DAY_WATCHERS
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.billing.deposits.operations import review_deposit
from trunkline.billing.differences.derivations import DERIVATIONS, Derivation
from trunkline.billing.differences.gate import Posting, may_post
from trunkline.billing.events import LastDayChanged
from trunkline.billing.models import Account, Fee
from trunkline.core.money import ZERO, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock


def fees_past_last_day(agreement: Agreement) -> QuerySet[Fee]:
    if agreement.ends_on is None:
        return Fee.objects.none()
    running = Q(ends_on=None) | Q(ends_on__gt=agreement.ends_on)
    return Fee.objects.filter(running, account__agreement=agreement)


def count_outliving(agreement: Agreement) -> int:
    """How many services with a monthly fee are not due to end by its last day."""
    running = fees_past_last_day(agreement).filter(ends_on=None)
    return running.values("item_reference").distinct().count()


def ask_about_services(account: Account) -> None:
    """Once, when a run first leaves days unbilled."""
    agreement = account.agreement
    is_over = agreement.ends_on and agreement.ends_on < agreement.today
    if not (is_over and account.fees.filter(ends_on=None).exists()):
        return
    sentence = Phrase(
        "The agreement ended on {day}, so its services are no longer billed."
        " Have an admin end them with it, or move its last day.",
        day=agreement.ends_on,
    )
    if not timeline.has_recorded(account, sentence):
        timeline.record(account, SYSTEM, sentence, private=True, tell=account.staff_addresses())


def _follow_last_day(agreement: Agreement, former: date | None) -> None:
    """The next run credits the days that have fallen away, or bills those that have come back."""
    if not (days := [day for day in (former, agreement.ends_on) if day and day < date.max]):
        return
    since = min(days) + DAY
    settled = since.replace(day=1) - DAY
    for account in Account.objects.filter(agreement=agreement).order_by("pk"):
        lock(account)
        account.fees.filter(settled_through__gt=settled).update(settled_through=settled)
    review_deposit(agreement)
    publish(LastDayChanged(agreement_id=agreement.pk, since=since))


LAST_DAY_WATCHERS.append(_follow_last_day)


def _billed_past_last_day() -> QuerySet[Fee]:
    """Runs never leave a fee so, but those of a version that ignored the last day did."""
    last_day = F("account__agreement__ends_on")
    fees = Fee.objects.filter(
        Q(ends_on=None) | Q(ends_on__gt=last_day), settled_through__gt=last_day
    )
    return fees.exclude(billed_elsewhere_to__gte=F("settled_through"))


def _agreements_billed_too_long() -> Iterable[int]:
    return _billed_past_last_day().values_list("account__agreement", flat=True).distinct()


def _credit_later_days(agreement_id: int) -> None:
    agreement = Agreement.objects.get(pk=agreement_id)
    if agreement.ends_on is None:
        return
    billed = ZERO
    fees = _billed_past_last_day().select_related("account__agreement")
    for fee in fees.filter(account__agreement=agreement):
        months = list(Span(agreement.ends_on + DAY, fee.settled_through or date.min).months())
        billed += total(map(fee.owed_for, months))
        fee.ends_on = agreement.ends_on
        billed -= total(map(fee.owed_for, months))
    label = Phrase("{part}: {label}", part=agreement.reference, label=Phrase("Monthly fees"))
    why = Phrase("No day after the agreement's last, {day}, is owed.", day=agreement.ends_on)
    source = f"agreement:{agreement_id}:last-day"
    if billed and may_post(Posting(agreement, source, label, billed, ZERO, [why])):
        _follow_last_day(agreement, None)


DERIVATIONS.register(
    "billing.last_days", Derivation(_agreements_billed_too_long, _credit_later_days)
)
