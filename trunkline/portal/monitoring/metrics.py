"""Prometheus metrics. Requests are counted for each machine; the rest is read when asked."""

import os
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from trunkline.activity.events import Queue
from trunkline.activity.job_queries import count_by_state, longest_wait
from trunkline.portal.monitoring import readiness

REQUEST_SECONDS = Histogram(
    "trunkline_request_seconds",
    "Time taken to answer a request.",
    ["route", "method", "status"],
    buckets=(0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10),
    registry=None,
)


class Installation(Collector):
    def collect(self) -> Iterator[Metric]:
        results = readiness.run_checks()
        ready = GaugeMetricFamily("trunkline_ready", "1 if the check passes.", labels=["check"])
        for check, passes in results.items():
            ready.add_metric([check.name], passes)
        yield ready
        if results[readiness.DATABASE]:
            yield from _queues()


def _queues() -> Iterator[Metric]:
    jobs = GaugeMetricFamily("trunkline_jobs", "Jobs not yet done.", labels=["queue", "state"])
    wait = GaugeMetricFamily(
        "trunkline_queue_wait_seconds", "How long the oldest due job has waited.", labels=["queue"]
    )
    for queue in Queue:
        wait.add_metric([queue], longest_wait(queue).total_seconds())
        for state, count in count_by_state(queue).items():
            jobs.add_metric([queue, state], count)
    yield from (jobs, wait)


def exposition() -> bytes:
    registry = CollectorRegistry()
    registry.register(Installation())
    # gunicorn's processes add up their counts through files in this folder.
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        MultiProcessCollector(registry)
    else:
        registry.register(REQUEST_SECONDS)
    return generate_latest(registry)
