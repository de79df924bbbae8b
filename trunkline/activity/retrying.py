from functools import partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from trunkline.accounts.access import authorize
from trunkline.accounts.audit.recording import audit
from trunkline.accounts.models import AuditEntry, User
from trunkline.accounts.roles import Permission
from trunkline.activity.events import Queue, nudge
from trunkline.activity.models import Job
from trunkline.core import clock
from trunkline.core.errors import WrongState
from trunkline.core.phrases import Phrase


@transaction.atomic
def retry_jobs(*, actor: User, among: QuerySet[Job]) -> int:
    """Make those that have failed due now. An alarm is never brought forward."""
    authorize(actor, Permission.ADMINISTER)
    idle = among.filter(attempts__gt=0, is_leased=False).select_for_update(skip_locked=True)
    count = Job.objects.filter(pk__in=idle.values("pk")).update(due_at=clock.now())
    if not count:
        raise WrongState(_("No failed job is waiting. It may be running, or done."))
    audit(actor, AuditEntry.Kind.WORK, Phrase("Failed jobs tried again: {count}.", count=count))
    for queue in Queue:
        transaction.on_commit(partial(nudge, queue, "trunkline.drain", queue.value))
    return count
