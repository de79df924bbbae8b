from trunkline.activity.events import Queue
from trunkline.activity.models import Job
from trunkline.activity.turns import turns_in
from trunkline.core import clock


def due(service, **more):
    event = {"service_id": service.pk, "year": 2026}
    return Job.objects.create(
        subscriber="sla.close_year", event=event, due_at=clock.now(), **more
    ).pk


def test_customers_take_turns_and_fresh_work_goes_first(world):
    large, small = world.service(), world.service(by=world.rival)
    world.work()
    backlog, few = [due(large) for _job in range(4)], [due(small) for _job in range(2)]
    turns = (turn.job_id for turn in turns_in(Queue.DEADLINES))
    assert [next(turns), next(turns), next(turns)] == [backlog[0], few[0], backlog[1]]
    fresh = due(large, is_fresh=True)
    assert list(turns) == [fresh, few[1], *backlog[2:]]
