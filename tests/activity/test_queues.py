import pytest

from trunkline.activity import events, jobs, tasks
from trunkline.activity.events import SUBSCRIBERS, Event, publish, subscribe
from trunkline.activity.models import Job

done = []


class Happened(Event, frozen=True):
    pass


@subscribe(Happened, "Long work", slow=True)
def long_work(event):
    done.append("bulk")


@subscribe(Happened, "Message", external=True)
def message(event):
    done.append("messages")


@subscribe(Happened, "Deadline")
def deadline(event):
    done.append("deadlines")


@pytest.fixture
def sent(db, monkeypatch):
    """The task and queue of each message to the broker."""
    messages = []
    done.clear()
    monkeypatch.setattr(events, "_broker", events.Breaker())
    monkeypatch.setattr(
        events.current_app._get_current_object(),
        "send_task",
        lambda name, *args, queue, **options: messages.append((name, queue)),
    )
    return messages


def test_each_job_is_announced_on_the_queue_of_its_kind(sent, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        publish(Happened())
    assert [queue for _task, queue in sent] == ["bulk", "messages", "deadlines"]


def test_the_sweep_meets_deadlines_itself_and_hands_the_rest_on(sent):
    publish(Happened())
    tasks.sweep()
    assert done == ["deadlines"]
    assert sent == [("trunkline.drain", "messages"), ("trunkline.drain", "bulk")]
    tasks.drain("bulk")
    assert done == ["deadlines", "bulk"]


def test_a_caller_without_celery_runs_every_queue(sent):
    publish(Happened())
    jobs.run_due_jobs()
    assert done == ["bulk", "messages", "deadlines"]


def test_a_job_of_an_unknown_subscriber_fails_visibly(sent):
    publish(Happened())
    Job.objects.update(subscriber="gone.for_good")
    tasks.sweep()
    assert set(Job.objects.values_list("attempts", flat=True)) == {1}


def test_usage_files_are_bulk_work():
    assert SUBSCRIBERS["usage.read_file"].queue == "bulk"
