import time

SECONDS_OF_REST = 3


class Breaker:
    """Leaves a failed server alone for a moment, so that a request waits for one timeout only."""

    _rests_until = 0.0

    def trip(self) -> None:
        self._rests_until = time.monotonic() + SECONDS_OF_REST

    def is_worth_trying(self) -> bool:
        return time.monotonic() >= self._rests_until
