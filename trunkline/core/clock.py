"""The one clock. Tests and the demo can move it; a real installation cannot."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

_stopped_at: datetime | None = None


def now() -> datetime:
    return _stopped_at or datetime.now(UTC) + demo_lead()


def today(zone: ZoneInfo) -> date:
    return now().astimezone(zone).date()


@contextmanager
def stopped_at(moment: datetime) -> Iterator[None]:
    """Hold this process's clock at `moment`."""
    global _stopped_at
    _require_movable()
    previous, _stopped_at = _stopped_at, moment.astimezone(UTC)
    try:
        yield
    finally:
        _stopped_at = previous


def demo_lead() -> timedelta:
    """How far a demo runs ahead of real time. It is a file, so that every process agrees."""
    if not settings.DEMO:
        return timedelta(0)
    return timedelta(seconds=int(settings.DEMO_CLOCK_FILE.read_text() or 0))


def advance_demo(by: timedelta) -> None:
    _require_movable()
    scratch = settings.DEMO_CLOCK_FILE.with_suffix(".new")
    scratch.write_text(str(int((demo_lead() + by).total_seconds())))
    scratch.replace(settings.DEMO_CLOCK_FILE)


def _require_movable() -> None:
    if not settings.CLOCK_IS_MOVABLE:
        raise ImproperlyConfigured("The clock moves only in tests and in the demo.")
