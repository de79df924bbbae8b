"""Whether everything that the portal needs is at work."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import cast
from uuid import uuid4

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from redis import Redis

from trunkline.activity.events import Queue
from trunkline.activity.job_queries import longest_wait
from trunkline.activity.turns import is_being_worked_off
from trunkline.catalog.models import PriceList
from trunkline.infrastructure.files.folder import Folder
from trunkline.portal.monitoring import pulses

logger = logging.getLogger(__name__)

LONGEST_WAIT_OF_A_DEADLINE = timedelta(minutes=5)
_FILLING = bytes(2**18)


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


def _database_takes_writes() -> bool:
    """A full disk still answers every read."""
    if connection.vendor == "sqlite":
        # A probe must not wait for the only writer, so it tries the disk itself.
        with TemporaryFile(dir=Path(connection.settings_dict["NAME"]).parent, buffering=0) as file:
            return file.write(_FILLING) == len(_FILLING)
    connection.ensure_connection()
    with connection.connection.transaction(force_rollback=True):
        # A row alone may fit into a page that has room, so it makes a table, which is a new file.
        connection.connection.execute(f"CREATE TABLE probe_{uuid4().hex} AS SELECT 1")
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
    """A backlog is no failure, as long as it is being worked off and fresh work gets past it."""
    oldest = longest_wait(Queue.DEADLINES, only_fresh=is_being_worked_off(Queue.DEADLINES))
    return oldest <= LONGEST_WAIT_OF_A_DEADLINE


def _pulse(name: str, label: StrOrPromise, part: str) -> Check:
    return Check(name, label, partial(pulses.is_alive, part))


DATABASE = Check("database", _("Database"), _database_answers)
CHECKS = [
    DATABASE,
    Check("database_has_room", _("Room in the database"), _database_takes_writes),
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
