import time

SECONDS_OF_REST = 3


class Breaker:
    """Leaves a failed server alone for a moment, so that a request waits for one timeout only.

    pybreaker holds a lock through each call, so four threads reached a slow server one at a time
    (`./dev bench libraries`).
    """

    _rests_until = 0.0

    def __init__(self, seconds_of_rest: float | None = None) -> None:
        self._seconds_of_rest = seconds_of_rest

    def trip(self) -> None:
        self._rests_until = time.monotonic() + (self._seconds_of_rest or SECONDS_OF_REST)

    def is_worth_trying(self) -> bool:
        return time.monotonic() >= self._rests_until
