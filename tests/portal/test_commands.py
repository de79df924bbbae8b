"""The installed command, as real processes."""

import json
import os
import re
import signal
import socket
from urllib.request import Request, urlopen

import pytest
import urllib3

from tests.support.servers import wait_for
from tests.support.world import LEASED_LINE, typed_circuit

QUESTION = '{"rule": "leased_lines.quote", "input": {"circuit": "2m", "distance_km": "173"}}'


def is_gone(process_group):
    try:
        os.killpg(process_group, 0)
    except ProcessLookupError:
        return True
    return False


def test_calculate_sets_up_an_empty_home_and_answers_line_for_line(installation):
    lines = f"{QUESTION}\r\nnot json\r\n\r\n{QUESTION}"
    status, out, progress = installation.run("calculate", stdin=lines.encode("utf-16"))
    answers = [json.loads(line) for line in out.splitlines()]
    assert status == 0
    assert [answer.get("result", {}).get("monthly") for answer in answers] == [
        "3390.73",
        None,
        "3390.73",
    ]
    assert "Setting up" in progress


def test_a_real_home_leads_to_its_first_admin_and_is_then_refused_by_the_demo(installation):
    with installation.serving("serve") as printed:
        assert json.load(urlopen(f"{installation.url}/healthz")) == {"status": "ok"}
        wait_for(lambda: urllib3.request("GET", f"{installation.url}/readyz").status == 200)
        link = re.search(r"Create the first admin at (\S+)", printed)[1]
        assert link.split("key=")[1] in urlopen(link).read().decode()
        assert urlopen(f"{installation.url}/static/trunkline/portal.css").status == 200
        installation.process.send_signal(signal.SIGINT)
        installation.process.wait()
    assert wait_for(lambda: is_gone(installation.process.pid))

    admin = ("--username=root", "--name=Root", "--email=root@seller.example")
    assert installation.run("createsuperuser", "--no-input", *admin)[0] == 0
    status, _out, error = installation.run("demo", "--no-serve")
    assert (status, "holds real data" in error, "Traceback" in error) == (1, True, False)
    assert not (installation.home / "demo-clock").exists()


def test_bad_input_ends_with_one_line_and_a_failing_status(installation):
    installation.run("calculate")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        attempts = [installation.run("token", "nobody"), installation.run("serve", "--port", port)]
    installation.environment["DATABASE_URL"] = "nonsense"
    for status, out, error in [*attempts, installation.run("calculate")]:
        assert (status, out, len(error.splitlines())) == (1, "", 1), error


@pytest.mark.servers
def test_a_real_worker_dates_an_order_and_mails_its_form_on_postgresql_and_redis(installation):
    def call(url, body=None):
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        return json.load(urlopen(Request(url, body and json.dumps(body).encode(), headers)))

    with installation.serving("demo") as printed:
        assert all(name in printed for name in ("customer", "customer2", "staff", "admin"))
        token = installation.run("token", "customer")[1].strip()
        request = {"product": LEASED_LINE, "answers": typed_circuit(), "intent": "order"}
        order = call(f"{installation.url}/api/v1/orders/", request)
        assert wait_for(lambda: call(order["url"])["due_on"])
        assert b"application/pdf" in installation.mail_with(f"{order['reference']}-order-form.pdf")
    assert not (installation.home / "broker.sqlite3").exists()


def test_a_terminal_without_accents_does_not_end_a_command(installation):
    installation.environment["PYTHONIOENCODING"] = "ascii"
    status, out, _error = installation.run("shell", "-v0", "-c", "print('Citt\\xe0')")
    assert (status, out) == (0, "Citt\\xe0\n")
