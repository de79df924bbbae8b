from celery import shared_task
from django.core.management import call_command

from trunkline.accounts.audit.recording import forget_old_entries
from trunkline.activity.notifications.operations import forget_old_notifications
from trunkline.imports.operations import forget_old_files
from trunkline.integrations.webhooks.operations import forget_old_deliveries
from trunkline.portal import broker
from trunkline.web.api.idempotency import forget_old_answers


@shared_task(name="trunkline.tidy")
def tidy() -> None:
    broker.purge_consumed()
    forget_old_answers()
    forget_old_files()
    forget_old_notifications()
    forget_old_deliveries()
    forget_old_entries()
    call_command("clearsessions")
