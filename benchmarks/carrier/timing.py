from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple

from django.db import connection


class Timing(NamedTuple):
    seconds: float
    queries: int
    seconds_in_sql: float

    @property
    def milliseconds(self) -> float:
        return self.seconds * 1000

    @property
    def profile(self) -> str:
        return f"{self.queries:,} queries, {self.seconds_in_sql / self.seconds:.0%} of the time"


def timed(work: Callable[[], object]) -> Timing:
    durations: list[float] = []

    def watch(execute: Any, *query: Any) -> Any:
        began = perf_counter()
        result = execute(*query)
        durations.append(perf_counter() - began)
        return result

    with connection.execute_wrapper(watch):
        began = perf_counter()
        work()
        return Timing(perf_counter() - began, len(durations), sum(durations))


def median(timings: list[Timing]) -> Timing:
    return sorted(timings)[len(timings) // 2]
