"""Real processes: the installed command, PostgreSQL, Redis and Chromium."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest
import redis

from tests.settings import POSTGRES_URL, REDIS_SERVER_URL

COMMAND = str(Path(sys.executable).with_name("trunkline"))
PATIENCE = 120


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"This test needs {what}.")


def require_chromium():
    # The first needs far less CPU than a whole browser.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None) or missing("Chromium on the PATH")


def is_violation(console_message):
    return "Content Security Policy" in console_message.text


def require_servers():
    try:
        psycopg.connect(POSTGRES_URL, connect_timeout=3).close()
        with redis.Redis.from_url(REDIS_SERVER_URL, socket_connect_timeout=3) as client:
            client.ping()
    except (psycopg.OperationalError, redis.RedisError):
        missing("PostgreSQL at TEST_DATABASE_URL and Redis at TEST_REDIS_URL")


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "Waited in vain."
        time.sleep(0.1)
    return result


class Installation:
    def __init__(self, home, *, on_servers=False):
        self.home = home
        self._database = f"trunkline_{uuid4().hex}" if on_servers else None
        self.environment = os.environ | {"TRUNKLINE_HOME": str(home), "DATABASE_URL": ""}
        del self.environment["TRUNKLINE_URL"]

    def __enter__(self):
        if self._database:
            require_servers()
            self._administer(f"CREATE DATABASE {self._database}")
            database_url = urlsplit(POSTGRES_URL)._replace(path=self._database).geturl()
            self.environment |= {"DATABASE_URL": database_url, "REDIS_URL": REDIS_SERVER_URL}
        return self

    def __exit__(self, *error):
        if self._database:
            self._administer(f"DROP DATABASE {self._database} WITH (FORCE)")

    def copy_data_of(self, other):
        """All but its secrets, which keep two installations' queues apart."""
        shutil.copytree(other.home, self.home, ignore=shutil.ignore_patterns("secret*"))
        if self._database:
            self._administer(f"DROP DATABASE {self._database}")
            self._administer(f"CREATE DATABASE {self._database} TEMPLATE {other._database}")

    def run(self, *arguments, stdin=b""):
        done = subprocess.run(
            [COMMAND, *arguments],
            env=self.environment,
            input=stdin,
            capture_output=True,
            timeout=PATIENCE,
        )
        return done.returncode, done.stdout.decode(), done.stderr.decode()

    @contextmanager
    def serving(self, command):
        """Yields what the command printed once it was ready, and checks that it stops cleanly."""
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{port}"
        log = self.home.with_name("server.log")
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [COMMAND, command, "--port", str(port)],
                env=self.environment,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        try:
            wait_for(lambda: "Ctrl-C" in log.read_text() or self.process.poll() is not None)
            assert self.process.poll() is None, log.read_text()
            yield log.read_text()
        finally:
            self.process.terminate()
            status = self.process.wait(PATIENCE)
        assert status == 0
        assert "Traceback" not in log.read_text(), log.read_text()

    def mail_with(self, text):
        def found():
            files = (self.home / "mail").glob("*.eml")
            return [mail for file in files if text.encode() in (mail := file.read_bytes())]

        return wait_for(found)[0]

    @staticmethod
    def _administer(statement):
        with psycopg.connect(POSTGRES_URL, autocommit=True) as connection:
            connection.execute(statement)
