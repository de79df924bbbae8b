"""Signs of life from beat and from each queue's workers. They expire by the cache's clock."""

import socket
from typing import Any

from celery import beat, bootsteps
from django.conf import settings
from django.core.cache import cache

from trunkline.activity.events import Queue

BEAT = "beat"
PARTS = [*(queue.value for queue in Queue), BEAT]
PULSES_TO_MISS = 4


def record_pulse(part: str) -> None:
    cache.set(f"pulse:{part}", socket.gethostname(), PULSES_TO_MISS * settings.SWEEP_SECONDS)


def is_alive(part: str) -> bool:
    return cache.get(f"pulse:{part}") is not None


class WorkerPulse(bootsteps.StartStopStep):
    """A worker's sign of life. It beats while connected to the broker, however long jobs take."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timer: Any = None

    def start(self, parent: Any) -> None:
        def pulse() -> None:
            for queue in parent.task_consumer.queues:
                record_pulse(queue.name)

        pulse()
        self._timer = parent.timer.call_repeatedly(settings.SWEEP_SECONDS, pulse)

    def stop(self, parent: object) -> None:
        if self._timer:
            self._timer.cancel()

    shutdown = stop


class Beat(beat.Scheduler):
    """Celery's scheduler.

    Keeps nothing on disk, since what is due is in the database. So several may run at once.
    """

    def apply_async(self, *args: Any, **kwargs: Any) -> object:
        sent = super().apply_async(*args, **kwargs)
        record_pulse(BEAT)
        return sent
