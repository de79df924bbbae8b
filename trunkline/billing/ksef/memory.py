"""What must outlive a worker: the tokens, the open session, and the requests of the last hour."""

from datetime import datetime, timedelta

from pydantic import BaseModel

from trunkline.core import clock

SECOND, MINUTE, HOUR = timedelta(seconds=1), timedelta(minutes=1), timedelta(hours=1)
# The ministry's limits for each kind of request, in any second, minute and hour.
LIMITS = {
    "open": (10, 30, 120),
    "send": (10, 30, 180),
    "close": (10, 30, 120),
    "status": (30, 120, 1200),
    "list": (10, 20, 200),
    "receipt": (10, 120, 1200),
}


class TooEarly(Exception):
    """A request may not be made before this time."""

    def __init__(self, until: datetime) -> None:
        self.until = until


class Expiring(BaseModel):
    value: str
    valid_until: datetime

    @property
    def is_good(self) -> bool:
        return clock.now() + MINUTE < self.valid_until


class OpenSession(Expiring):
    """Its `value` is its reference. Its invoices are encrypted with `key` and `iv`, here in hex."""

    key: str
    iv: str


class KsefMemory(BaseModel):
    access: Expiring | None = None
    refresh: Expiring | None = None
    # A sign-in whose certificate is still being checked, and its reference.
    signing_in: tuple[Expiring, str] | None = None
    session: OpenSession | None = None
    not_before: datetime | None = None
    requests: dict[str, list[datetime]] = {}

    def count(self, kind: str) -> None:
        """Note a request that is about to be made, unless it would break a limit."""
        now = clock.now()
        if self.not_before and now < self.not_before:
            raise TooEarly(self.not_before)
        if kind not in LIMITS:
            return
        made = self.requests[kind] = [
            each for each in self.requests.get(kind, []) if each > now - HOUR
        ]
        windows = zip(LIMITS[kind], (SECOND, MINUTE, HOUR), strict=True)
        free_at = max(
            (made[-most] + window for most, window in windows if len(made) >= most), default=now
        )
        if free_at > now:
            raise TooEarly(free_at)
        made.append(now)
