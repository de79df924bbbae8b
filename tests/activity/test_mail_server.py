from email import message_from_bytes

import pytest

from tests.support.receivers import MailServer, confine, running
from trunkline.activity.jobs import run_due_jobs
from trunkline.activity.mail import queue_mail
from trunkline.activity.models import Job

ANNA, BRUNO = "anna@a.example", "bruno@b.example"


@pytest.fixture
def stopped_server(world, settings, monkeypatch):
    with MailServer() as server:
        settings.MAIL_TRANSPORT = "trunkline.activity.smtp.SmtpBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        monkeypatch.setattr("django.core.mail.backends.smtp.DNS_NAME._fqdn", "tests", raising=False)
        confine(monkeypatch, [server.server_address])
        yield server


@pytest.fixture
def server(stopped_server):
    stopped_server.server_activate()
    with running(stopped_server):
        yield stopped_server


def work_at(world, when):
    world.set_clock(when)
    run_due_jobs()


def test_a_server_that_is_down_for_a_week_gets_every_mail_once(world, stopped_server):
    for number in range(3):
        queue_mail(to=[ANNA], subject=f"No. {number}", body="Città")
    for day in range(2, 10):
        work_at(world, f"2026-03-0{day} 12:00")
    assert Job.objects.filter(attempts=8, last_error__contains="ConnectionRefused").count() == 3
    stopped_server.server_activate()
    with running(stopped_server):
        work_at(world, "2026-03-09 13:00")
        work_at(world, "2026-03-10 13:00")
    sent = [message_from_bytes(message.content) for message in stopped_server.messages]
    assert [each["Subject"] for each in sent] == ["No. 0", "No. 1", "No. 2"]
    assert sent[0].get_payload(decode=True).decode().strip() == "Città"


@pytest.mark.parametrize("code", [450, 550, 421])
def test_a_recipient_who_is_refused_for_a_while_gets_it_and_nobody_twice(world, server, code):
    server.refusals[BRUNO] = code
    queue_mail(to=[ANNA, BRUNO], subject="Both", body="Text")
    work_at(world, "2026-03-02 10:00")
    work_at(world, "2026-03-02 11:00")
    server.refusals.clear()
    work_at(world, "2026-03-02 12:00")
    assert [address for message in server.messages for address in message.to] == [ANNA, BRUNO]
    assert all(b"Text" in message.content for message in server.messages)


def test_only_a_mailbox_that_does_not_exist_is_given_up(world, server):
    server.refusals = {ANNA: 550, BRUNO: 452}
    for address in server.refusals:
        queue_mail(to=[address], subject="Hello", body="Text")
    work_at(world, "2026-03-07 08:00")
    assert Job.objects.count() == 2
    work_at(world, "2026-03-07 10:00")
    assert BRUNO in Job.objects.get().last_error


def test_a_mail_whose_receipt_was_lost_comes_again_under_the_same_id(world, server):
    server.hangs_up = True
    queue_mail(to=[ANNA], subject="Hello", body="Text")
    work_at(world, "2026-03-02 10:00")
    server.hangs_up = False
    work_at(world, "2026-03-02 10:01")
    first, second = (message_from_bytes(each.content)["Message-ID"] for each in server.messages)
    assert first == second
    assert not Job.objects.exists()
