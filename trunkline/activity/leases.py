"""A job that runs outside a transaction holds no lock, so it keeps putting off its due time.

If its worker dies, the renewals stop and the job falls due again.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from threading import Event, Thread

from django.conf import settings
from django.db import DatabaseError, connection

from trunkline.activity.models import Job
from trunkline.core import clock

logger = logging.getLogger(__name__)

SWEEPS_A_LEASE_LASTS = 6


def lease_end() -> datetime:
    return clock.now() + timedelta(seconds=SWEEPS_A_LEASE_LASTS * settings.SWEEP_SECONDS)


@contextmanager
def renewing_lease(job_id: int) -> Iterator[None]:
    done = Event()

    def renew() -> None:
        while not done.wait(settings.SWEEP_SECONDS):
            try:
                Job.objects.filter(pk=job_id, is_leased=True).update(due_at=lease_end())
            except DatabaseError as failure:
                logger.warning("The lease of job %s was not renewed: %s", job_id, failure)
            finally:
                connection.close()

    Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()
