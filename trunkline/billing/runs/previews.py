"""What a run would issue now: the same drafts, without numbers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from django.core.paginator import Paginator

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.billing.drafting.drafts import DraftDocument
from trunkline.billing.drafting.sorting import drafts_for
from trunkline.billing.models import Account
from trunkline.billing.runs.large_previews import is_large, kept_drafts
from trunkline.billing.runs.operations import accounts_of
from trunkline.core import clock
from trunkline.core.errors import Refusal
from trunkline.core.registry import Registry

ACCOUNTS_PER_PAGE = 20


class SetAside(NamedTuple):
    account: Account
    reason: str


class BillingCaution(NamedTuple):
    """Something that staff should know before a run, though it holds no invoice up."""

    title: str
    text: str
    path: str


BILLING_CAUTIONS = Registry[Callable[[Provider], list[BillingCaution]]]()


def cautions_for(provider: Provider) -> list[BillingCaution]:
    return [caution for find in BILLING_CAUTIONS for caution in find(provider)]


@dataclass
class Preview:
    """What a billing run would issue to the accounts on one page.

    Drafting them all would take as long as billing them.
    """

    provider: Provider
    today: date
    page: int
    pages: int
    drafts: list[DraftDocument] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    accounts: list[Account] = field(default_factory=list)
    # Those that a job drafts, each with when it did. None while that is still to come.
    large: list[tuple[Account, datetime | None]] = field(default_factory=list)

    @property
    def is_waiting(self) -> bool:
        return any(made_at is None for _account, made_at in self.large)

    @property
    def cautions(self) -> list[BillingCaution]:
        """Of all pages, since a run bills them all."""
        return cautions_for(self.provider)


def preview_billing(
    *, actor: Actor, provider: Provider, page: int | str = 1, leaves_large_to_jobs: bool = False
) -> Preview:
    """A page beyond the last gives the last."""
    authorize(actor, Permission.OVERSEE, provider)
    accounts = accounts_of(provider).select_related("agreement__provider", "payer")
    shown = Paginator(accounts, ACCOUNTS_PER_PAGE).get_page(page)
    preview = Preview(provider, clock.today(provider.zone), shown.number, shown.paginator.num_pages)
    for account in shown:
        preview.accounts.append(account)
        if leaves_large_to_jobs and is_large(account, preview.today):
            _add_kept(preview, account)
            continue
        try:
            preview.drafts += drafts_for(account, preview.today)
        except Refusal as refusal:
            preview.set_aside.append(SetAside(account, refusal.message))
    return preview


def _add_kept(preview: Preview, account: Account) -> None:
    kept = kept_drafts(account)
    preview.large.append((account, kept.made_at if kept else None))
    if kept:
        preview.drafts += kept.drafts
        if kept.refusal:
            preview.set_aside.append(SetAside(account, kept.refusal))


def whole_preview(*, actor: Actor, provider: Provider) -> Iterable[Preview]:
    first = preview_billing(actor=actor, provider=provider)
    yield first
    for page in range(2, first.pages + 1):
        yield preview_billing(actor=actor, provider=provider, page=page)
