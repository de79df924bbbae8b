from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.contacts.models import Purpose, addresses_for
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.activity.printouts import issue_revision
from trunkline.activity.transitions import Transition
from trunkline.billing.events import AccountToChase
from trunkline.billing.ledger.allocating import open_debits, set_off_credits
from trunkline.billing.models import Account, BillingSchedule, OpenItem
from trunkline.core.errors import WrongState
from trunkline.core.money import total
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock


def _chased(account: Account) -> list[OpenItem]:
    return [item for item in open_debits(account) if item.is_chased]


REMIND = Transition(
    Permission.BILL,
    None,
    when=lambda account: bool(_chased(account)),
    unless=_("Nothing is overdue."),
)


@transaction.atomic
def remind(*, actor: Actor, account: Account) -> None:
    REMIND.begin(actor, account)
    if not addresses_for(account.customer, Purpose.BILLING):
        message = _("%(customer)s has no e-mail address. Give them one, or a contact for billing.")
        raise WrongState(message % {"customer": account.customer})
    if items := _left_after_set_off(actor, account):
        for item in items:
            item.reminders_sent += 1
            item.reminders_by_hand += 1
        _send(actor, account, items)


@subscribe(AccountToChase, _("Remind of overdue invoices"), name="billing.remind_on_schedule")
def remind_on_schedule(event: AccountToChase) -> None:
    """One letter covers all that is overdue, however many of the schedule's days have passed."""
    lock(account := Account(pk=event.account_id))
    days = BillingSchedule.objects.get(provider=account.agreement.provider_id).reminders_after
    stages = {item: sum(day <= item.days_late for day in days) for item in _chased(account)}
    if not any(stage > item.reminder_stage for item, stage in stages.items()):
        return  # Credit waits for the next invoice.
    items = _left_after_set_off(SYSTEM, account)
    advanced = [item for item in items if stages[item] > item.reminder_stage]
    for item in advanced:
        item.reminders_sent = stages[item] + item.reminders_by_hand
    if advanced:
        _send(SYSTEM, account, items)
    if exhausted := [str(item) for item in advanced if stages[item] == len(days)]:
        sentence = Phrase(
            "The last reminder has gone out for {numbers}. Decide what follows.", numbers=exhausted
        )
        timeline.record(account, SYSTEM, sentence, private=True, tell=account.staff_addresses())


def _left_after_set_off(actor: Actor, account: Account) -> list[OpenItem]:
    set_off_credits(actor, account, _chased(account))
    return _chased(account)


def _send(actor: Actor, account: Account, items: list[OpenItem]) -> None:
    for item in items:
        item.save()
    today, overdue = account.agreement.today, total(item.undisputed for item in items)
    letter = issue_revision(
        account,
        template="billing/print/reminder.html",
        title=Phrase("Payment reminder of {day}", day=today),
        stem=f"{account.reference}-{today}",
        context={"items": items, "overdue": overdue, "title": Phrase("Payment reminder")},
    )
    sentence = Phrase(
        "Payment reminder. {amount} is overdue on {numbers}.",
        amount=Money(overdue, account.currency),
        numbers=[str(item) for item in items],
    )
    timeline.record(account, actor, sentence, tell=account.customer_addresses(), enclose=[letter])
