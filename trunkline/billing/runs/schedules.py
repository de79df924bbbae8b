"""A provider's morning: the run if it is due, then reminders."""

from datetime import datetime, time

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.operations.records import save_record
from trunkline.activity.events import publish, schedule, subscribe
from trunkline.billing.events import AccountToChase, BillingDayCame
from trunkline.billing.ledger.ageing import overdue_items
from trunkline.billing.models import BillingRun, BillingSchedule
from trunkline.billing.runs.operations import start_billing
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY

MORNING = time(6)


@transaction.atomic
def save_schedule(*, actor: Actor, record: BillingSchedule) -> BillingSchedule:
    save_record(actor=actor, record=record)
    _set_alarm(record)
    return record


@subscribe(
    BillingDayCame, _("Start scheduled billing and reminders"), name="billing.start_billing_day"
)
def start_billing_day(event: BillingDayCame) -> None:
    plan = BillingSchedule.objects.get(provider=event.provider_id)
    if _is_run_due(plan):
        start_billing(actor=SYSTEM, provider=plan.provider)
    late = overdue_items().filter(agreement__provider=plan.provider)
    for account_id in late.order_by().values_list("account", flat=True).distinct():
        publish(AccountToChase(account_id=account_id))
    _set_alarm(plan)


def _is_run_due(plan: BillingSchedule) -> bool:
    """A monthly run whose day was missed is caught up, unless someone has run it by hand."""
    if plan.runs != BillingSchedule.Runs.MONTHLY:
        return plan.runs == BillingSchedule.Runs.DAILY
    zone = plan.provider.zone
    today = clock.today(zone)
    day = today.replace(day=plan.day_of_month)
    since = BillingRun.objects.filter(provider=plan.provider, started_at__gte=start_of(day, zone))
    return day <= today and not since.exists()


def _set_alarm(plan: BillingSchedule) -> None:
    zone = plan.provider.zone
    at = datetime.combine(clock.today(zone), MORNING, zone)
    event = BillingDayCame(provider_id=plan.provider_id)
    schedule(event, at=at if at > clock.now() else at + DAY, key=f"billing-day:{plan.provider_id}")
