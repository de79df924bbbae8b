"""A run has one step for each account, and each step is a job and a transaction of its own."""

import logging
from collections.abc import Iterator
from datetime import date

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.access import SYSTEM, Actor, author, authorize
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import schedule, subscribe, unschedule, without_celery
from trunkline.billing.documents.issuing import issue
from trunkline.billing.drafting.sorting import drafts_for
from trunkline.billing.drafting.unbilled import Horizon, unsettled_fees
from trunkline.billing.events import AccountToBill
from trunkline.billing.last_days import ask_about_services, fees_past_last_day
from trunkline.billing.models import Account, BillingRun, RunStep
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.errors import Refusal, Unavailable
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Message, Phrase
from trunkline.infrastructure.locking import lock

logger = logging.getLogger(__name__)


def accounts_of(provider: Provider) -> QuerySet[Account]:
    return Account.objects.filter(agreement__provider=provider).order_by("payer__name", "pk")


@transaction.atomic
def start_billing(*, actor: Actor, provider: Provider) -> BillingRun:
    """Have the workers bill every period that has closed by the provider's own date."""
    authorize(actor, Permission.BILL, provider)
    run = BillingRun.objects.create(provider=provider, started_by=author(actor))
    steps = [RunStep(run=run, account=account) for account in accounts_of(provider)]
    for step in RunStep.objects.bulk_create(steps):
        schedule(AccountToBill(step_id=step.pk), at=run.started_at, key=_job_key(step.pk))
    return run


def run_billing(*, actor: Actor, provider: Provider) -> BillingRun:
    """Start a run and see it through here. If this process dies, the workers finish it."""
    with without_celery():
        run = start_billing(actor=actor, provider=provider)
    for _step in work_through(run):
        pass
    return run


def work_through(run: BillingRun) -> Iterator[int]:
    """Bills the accounts one by one, yielding after each."""
    for step_id in list(run.steps.values_list("pk", flat=True)):
        with transaction.atomic():
            unschedule(_job_key(step_id))
            take_step(step_id)
        yield step_id


@subscribe(AccountToBill, gettext_lazy("Bill an account"), name="billing.bill_account", slow=True)
def bill_account(event: AccountToBill) -> None:
    """A reason for setting it aside is worded for whoever started the run."""
    run = BillingRun.objects.select_related("provider", "started_by").get(steps=event.step_id)
    language = run.started_by.language_in_use if run.started_by else run.provider.language
    with translation.override(language or settings.LANGUAGE_CODE):
        take_step(event.step_id)


@transaction.atomic
def take_step(step_id: int) -> None:
    waiting = RunStep.objects.filter(pk=step_id, status=RunStep.Status.WAITING)
    step = waiting.select_for_update(of=["self"]).select_related("run__started_by").first()
    if step is None:
        return
    try:
        _bill(step)
    except (OperationalError, InterfaceError, Unavailable):
        raise  # Not this account's fault, so its job is tried again.
    except Refusal as refusal:
        step.reason = refusal.message
    except Exception as error:
        logger.exception("Account %s could not be billed.", step.account_id)
        step.reason = _("An unexpected error, which the log describes: %(error)r") % {
            "error": error
        }
    step.status = RunStep.Status.SET_ASIDE if step.reason else RunStep.Status.DONE
    step.save()
    if step.reason and not step.run.started_by:
        _tell_staff(step)


def _tell_staff(step: RunStep) -> None:
    """Nobody watches a scheduled run. A daily one repeats the same reason once a month."""
    earlier = RunStep.objects.filter(account=step.account_id, pk__lt=step.pk, run__started_by=None)
    last, account = earlier.select_related("run").last(), step.account
    month = Span.period_of(account.agreement.today)
    if (
        last
        and last.reason == step.reason
        and last.run.started_at >= start_of(month.first, account.agreement.zone)
    ):
        return
    sentence = Phrase("The billing run set this account aside, so it is not invoiced.")
    why = Phrase.of(Message(step.reason))
    timeline.record(
        account, SYSTEM, sentence, remark=why, private=True, tell=account.staff_addresses()
    )


@transaction.atomic
def _bill(step: RunStep) -> None:
    accounts = Account.objects.select_related("agreement__provider", "payer")
    lock(Account(pk=step.account_id))
    account = accounts.get(pk=step.account_id)
    today = clock.today(account.agreement.provider.zone)
    for draft in drafts_for(account, today):
        draft.document.run = step.run
        issue(step.run.started_by or SYSTEM, draft)
    horizon = Horizon.on(today, account.agreement)
    fees, last_day = unsettled_fees(account, horizon), account.agreement.ends_on
    if last_day and last_day < date.max:
        # Their later months stay open, since the last day can still be moved.
        cut_off = fees_past_last_day(account.agreement)
        settled = min(horizon.fees, (last_day + DAY).replace(day=1) - DAY)
        fees.filter(pk__in=cut_off).exclude(settled_through__gt=settled).update(
            settled_through=settled
        )
        fees = fees.exclude(pk__in=cut_off)
        ask_about_services(account)
    fees.update(settled_through=horizon.fees)


def _job_key(step_id: int) -> str:
    return f"run-step:{step_id}"
