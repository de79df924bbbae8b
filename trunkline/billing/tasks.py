from celery import shared_task

from trunkline.accounts.access import SYSTEM
from trunkline.billing.verifying.operations import ask_for_check


@shared_task(name="trunkline.verify")
def verify() -> None:
    ask_for_check(actor=SYSTEM)
