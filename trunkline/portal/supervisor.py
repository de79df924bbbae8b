"""Runs gunicorn and `trunkline work` as one program."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from http.client import HTTPConnection
from tempfile import TemporaryDirectory

from trunkline.core.errors import Refusal

SECONDS_TO_STOP = 12
# Set for the web server, which then need not look at the home again.
HOME_IS_READY = "TRUNKLINE_HOME_IS_READY"
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def site_url(host: str, port: int) -> str:
    reachable = "127.0.0.1" if host == "0.0.0.0" else host
    return os.environ.get("TRUNKLINE_URL") or f"http://{reachable}:{port}"


def require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port)).close()
    except (OSError, OverflowError) as problem:
        raise Refusal(f"Cannot listen on {host}:{port}: {problem}. Try another --port.") from None


def catch_stop_signals() -> list[int]:
    """The list stays empty until this process is told to stop."""
    signals: list[int] = []
    for number in STOP_SIGNALS:
        signal.signal(number, lambda number, frame: signals.append(number))
    return signals


def supervise(
    host: str, port: int, when_ready: Callable[[], None], *, processes: int, has_workers: bool
) -> None:
    """Return when told to stop. If one of the two ends by itself, stop the rest and raise."""
    commands = {
        "web server": [
            "gunicorn",
            "trunkline.portal.wsgi",
            f"--bind={host}:{port}",
            f"--workers={processes}",
            "--threads=4",
            "--preload",
            "--graceful-timeout=5",
            "--log-level=warning",
        ],
    }
    if has_workers:
        commands["workers"] = ["trunkline", "work"]
    signals = catch_stop_signals()
    counts = TemporaryDirectory(prefix="trunkline-metrics-")
    environment = os.environ | {
        "TRUNKLINE_URL": site_url(host, port),
        "PROMETHEUS_MULTIPROC_DIR": counts.name,
        HOME_IS_READY: "1",
    }
    children: dict[str, subprocess.Popen[bytes]] = {}

    def start(name: str) -> None:
        command = [sys.executable, "-m", *commands[name]]
        children[name] = subprocess.Popen(command, env=environment, stdout=sys.stderr)

    try:
        # The pages come first: on a small machine, starting everything at once delays them.
        first, *others = commands
        start(first)
        is_ready = False
        while not signals:
            if not is_ready and (is_ready := _answers(host, port)):
                for name in others:
                    start(name)
                when_ready()
            time.sleep(0.2)
            for name, child in children.items():
                if child.poll() is not None and not signals:
                    raise Refusal(f"The {name} ended with status {child.returncode}.")
    finally:
        _stop(list(children.values()))
        counts.cleanup()


def _answers(host: str, port: int) -> bool:
    connection = HTTPConnection("127.0.0.1" if host == "0.0.0.0" else host, port, timeout=2)
    try:
        connection.request("GET", "/healthz", headers={"Host": "localhost"})
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()


def _stop(children: list["subprocess.Popen[bytes]"]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + SECONDS_TO_STOP
    for child in children:
        try:
            child.wait(max(deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
