import time

import pytest

from trunkline.activity import jobs
from trunkline.activity.events import Event, publish, subscribe
from trunkline.activity.models import Job

pytestmark = pytest.mark.both_databases

steps = []


class Started(Event, frozen=True):
    pass


@subscribe(Started, "Take a step", external=True)
def take_a_step(event):
    steps.pop(0)()


def test_a_long_job_keeps_its_lease(threaded_world, settings):
    def outlast_the_lease():
        threaded_world.set_clock("2026-03-02 12:00")
        for _try in range(1000):
            if not jobs.due_jobs():
                return
            time.sleep(0.02)
        raise TimeoutError

    settings.SWEEP_SECONDS = 0.05
    steps[:] = [outlast_the_lease]
    publish(Started())
    jobs.run_job(Job.objects.get().pk)
    assert not Job.objects.exists()


def test_a_job_whose_worker_died_waits_out_the_lease_and_says_what_happened(world):
    def die():
        raise SystemExit

    seen = []
    steps[:] = [die, lambda: seen.extend(Job.objects.values_list("attempts", "last_error"))]
    publish(Started())
    with pytest.raises(SystemExit):
        jobs.run_due_jobs()
    world.set_clock("2026-03-02 10:01")
    assert not jobs.due_jobs()
    world.set_clock("2026-03-02 10:02")
    jobs.run_due_jobs()
    assert seen == [(1, jobs.CUT_SHORT)]
    assert not Job.objects.exists()
