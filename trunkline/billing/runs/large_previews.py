"""A large account takes too long to draft in a request, so a job drafts it for the preview."""

from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

from django.core.cache import cache
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import Event, schedule, subscribe
from trunkline.activity.models import Job
from trunkline.billing.drafting.drafts import DraftDocument
from trunkline.billing.drafting.sorting import drafts_for
from trunkline.billing.drafting.unbilled import Horizon, unsettled_fees
from trunkline.billing.models import Account
from trunkline.core import clock
from trunkline.core.errors import Refusal

MOST_ROWS_DRAFTED_AT_ONCE, LINES_PREVIEWED = 1000, 100
SECONDS_KEPT = 15 * 60


class AccountToPreview(Event, frozen=True):
    account_id: int
    language: str


class KeptDrafts(NamedTuple):
    """Each draft has its totals, but only its first lines."""

    made_at: datetime
    drafts: list[DraftDocument]
    refusal: str = ""


def is_large(account: Account, today: date) -> bool:
    fees = unsettled_fees(account, Horizon.on(today, account.agreement))
    return any(
        rows.order_by()[MOST_ROWS_DRAFTED_AT_ONCE:].exists()
        for rows in (fees, account.charges.filter(line=None))
    )


def kept_drafts(account: Account) -> KeptDrafts | None:
    """Without any, it asks for them."""
    language = translation.get_language()
    key = _key(account, language)
    kept: KeptDrafts | None = cache.get(key)
    if kept is None and not Job.objects.filter(key=key).exists():
        with transaction.atomic():
            asked = AccountToPreview(account_id=account.pk, language=language)
            schedule(asked, at=clock.now(), key=key)
    return kept


@subscribe(
    AccountToPreview,
    _("Preview an account’s billing"),
    name="billing.preview_account",
    external=True,
    slow=True,
)
def draft_for_preview(event: AccountToPreview) -> None:
    accounts = Account.objects.select_related("agreement__provider", "payer")
    account = accounts.get(pk=event.account_id)
    key, began = _key(account, event.language), clock.now()
    with translation.override(event.language):
        try:
            drafts = drafts_for(account, clock.today(account.agreement.provider.zone))
        except Refusal as refusal:
            kept = KeptDrafts(began, [], str(refusal.message))
        else:
            cut = [replace(each, lines=each.lines[:LINES_PREVIEWED]) for each in drafts]
            kept = KeptDrafts(began, cut)
    cache.set(key, kept, SECONDS_KEPT)


def _key(account: Account, language: str) -> str:
    """A new day or a new document makes it out of date at once."""
    today = clock.today(account.agreement.provider.zone)
    return f"preview:{account.pk}:{today}:{account.documents.count()}:{language}"
