from functools import partial
from smtplib import SMTPServerDisconnected

import pytest
from django.core import mail
from django.core.mail.backends import locmem
from django.db import transaction

from tests.support.reading import at_once
from tests.support.world import circuit
from trunkline.activity import events, jobs, tasks
from trunkline.activity.mail import queue_mail
from trunkline.activity.models import Job, Mail
from trunkline.orders.models import Order
from trunkline.sla.delivery import delivery_clock

pytestmark = pytest.mark.both_databases


@pytest.fixture
def no_worker(world, monkeypatch):
    monkeypatch.setattr(world, "work", lambda: None)


def fail(*args):
    raise SMTPServerDisconnected("Down")


def test_an_event_is_rolled_back_with_its_cause(world, no_worker):
    with transaction.atomic():
        world.submit()
        assert Job.objects.exists()
        transaction.set_rollback(True)
    assert not Job.objects.exists()


def test_an_order_survives_a_broker_that_is_down_and_the_sweep_catches_up(
    world, no_worker, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(events, "_broker", events.Breaker())
    monkeypatch.setattr(events.current_app, "send_task", lambda *args, **options: fail())
    with django_capture_on_commit_callbacks(execute=True) as nudges:
        world.submit()
    assert nudges
    tasks.sweep()
    assert str(Order.objects.get().due_on) == "2026-04-22"


def test_a_failed_job_changes_nothing_and_is_tried_again_later(world, no_worker, monkeypatch):
    world.submit()
    with monkeypatch.context() as broken:
        broken.setattr(delivery_clock, "assess_delivery", fail)
        jobs.run_due_jobs(external=False)
    assert Order.objects.get().due_on is None
    assert Job.objects.get(attempts=1).last_error == "SMTPServerDisconnected('Down')"
    world.set_clock("2026-03-02 10:01")
    jobs.run_due_jobs(external=False)
    assert Order.objects.get().due_on is not None


def test_a_job_that_several_workers_take_runs_once(threaded_world):
    queue_mail(to=["a@b.example"], subject="Once", body="")
    at_once(*[partial(jobs.run_job, Job.objects.get().pk)] * 4)
    assert len(mail.outbox) == 1


def test_a_mail_server_that_is_down_delays_mail_and_loses_none(world, monkeypatch):
    queue_mail(to=["a@b.example"], subject="Hello", body="A secret link")
    with monkeypatch.context() as down:
        down.setattr(locmem.EmailBackend, "send_messages", fail)
        jobs.run_due_jobs()
    world.set_clock("2026-03-02 10:10")
    jobs.run_due_jobs()
    assert [message.body for message in mail.outbox] == ["A secret link"]
    assert Mail.objects.get().body == ""


def test_users_text_cannot_add_a_mail_header(world):
    queue_mail(to=["a@b.example"], subject="Hello\r\nBcc: spy@c.example", body="")
    world.work(mail=True)
    assert mail.outbox[0].message()["Subject"] == "Hello Bcc: spy@c.example"


def test_a_subject_line_is_not_cut_at_a_full_stop_in_a_name(world):
    ends = [{**end, "city": "S. Remo"} for end in circuit()["ends"]]
    world.submit(answers=circuit(ends=ends))
    assert Mail.objects.earliest("pk").subject.endswith("S. Remo – S. Remo")
