"""Whether everything that the portal needs is at work."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import cast

from django.conf import settings
from django.core.files.storage import default_storage
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from redis import Redis

from trunkline.activity.events import Queue
from trunkline.activity.job_queries import longest_wait
from trunkline.catalog.models import PriceList
from trunkline.infrastructure.files.folder import Folder
from trunkline.portal.monitoring import pulses

logger = logging.getLogger(__name__)

LONGEST_WAIT_OF_A_DEADLINE = timedelta(minutes=5)


@dataclass(frozen=True)
class Check:
    name: str
    label: StrOrPromise
    test: Callable[[], bool]

    def passes(self) -> bool:
        try:
            return self.test()
        except Exception as failure:
            logger.warning("The check of %s failed: %s", self.name, failure)
            return False


def _database_answers() -> bool:
    PriceList.objects.exists()
    return True


def _broker_answers() -> bool:
    if settings.EMBEDDED_BROKER:
        return settings.EMBEDDED_BROKER.exists()
    with Redis.from_url(settings.REDIS_URL, **settings.REDIS_TIMEOUTS) as redis:
        return bool(redis.ping())


def _file_store_answers() -> bool:
    cast(Folder, default_storage).check()
    return True


def _deadlines_are_met() -> bool:
    return longest_wait(Queue.DEADLINES) <= LONGEST_WAIT_OF_A_DEADLINE


def _pulse(name: str, label: StrOrPromise, part: str) -> Check:
    return Check(name, label, partial(pulses.is_alive, part))


DATABASE = Check("database", _("Database"), _database_answers)
CHECKS = [
    DATABASE,
    Check("broker", _("Broker"), _broker_answers),
    Check("files", _("File store"), _file_store_answers),
    _pulse("beat", _("Beat"), pulses.BEAT),
    _pulse("deadlines_worker", _("Worker for deadlines"), Queue.DEADLINES),
    _pulse("messages_worker", _("Worker for messages"), Queue.MESSAGES),
    _pulse("bulk_worker", _("Worker for bulk jobs"), Queue.BULK),
    Check("deadlines_on_time", _("Deadlines on time"), _deadlines_are_met),
]


def run_checks() -> dict[Check, bool]:
    return {check: check.passes() for check in CHECKS}
