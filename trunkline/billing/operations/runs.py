"""A billing run and its preview: the same drafts, issued or not."""

from dataclasses import dataclass, field
from datetime import date

from django.db import transaction

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.billing.drafts import Draft, Drafter, MissingMasterData
from trunkline.billing.models import Account
from trunkline.billing.operations.issuing import issue
from trunkline.billing.unbilled import Horizon, unbilled_lines, unsettled_fees
from trunkline.core import clock
from trunkline.core.locking import lock


@dataclass
class Outcome:
    """An account in `set_aside` is left as it was, with the reason, while the rest go on."""

    provider: Provider
    today: date
    drafts: list[Draft] = field(default_factory=list)
    set_aside: list[tuple[Account, str]] = field(default_factory=list)


def preview_billing(*, actor: Actor, provider: Provider) -> Outcome:
    return _for_each_account(actor, provider, commit=False)


def run_billing(*, actor: Actor, provider: Provider) -> Outcome:
    """Bill every period that has closed by the provider's own date."""
    return _for_each_account(actor, provider, commit=True)


def _for_each_account(actor: Actor, provider: Provider, *, commit: bool) -> Outcome:
    authorize(actor, Permission.PROCESS, provider)
    outcome = Outcome(provider, clock.today(provider.zone))
    accounts = Account.objects.filter(agreement__provider=provider).order_by("payer__name", "pk")
    for account in accounts.select_related("agreement__provider", "payer"):
        try:
            if commit:
                outcome.drafts += _bill(actor, account, outcome.today)
            else:
                outcome.drafts += _drafts(account, outcome.today)
        except MissingMasterData as missing:
            outcome.set_aside.append((account, missing.message))
    return outcome


def _drafts(account: Account, today: date) -> list[Draft]:
    invoices = unbilled_lines(account, Horizon.on(today, account.agreement))
    if not invoices:
        return []
    drafter = Drafter(account, today)
    return [drafter.invoice(lines) for lines in invoices]


@transaction.atomic
def _bill(actor: Actor, account: Account, today: date) -> list[Draft]:
    lock(account)
    drafts = _drafts(account, today)
    for draft in drafts:
        issue(actor, draft)
    horizon = Horizon.on(today, account.agreement)
    unsettled_fees(account, horizon).update(settled_through=horizon.fees)
    return drafts
