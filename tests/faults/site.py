"""An installation as in production: separate processes over PostgreSQL, Redis and S3."""

import json
import os
import signal
import subprocess
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from uuid import uuid4

import psycopg
import urllib3

from tests.faults.outcomes import outcome_in
from tests.support.own_servers import free_port
from tests.support.servers import COMMAND, PATIENCE, wait_for
from tests.support.world import rome

PROJECT = Path(__file__).parents[2]
_GATE = 1


class Site:
    def __init__(self, folder, servers, *, like=None):
        self.folder, self.servers, self.tokens = folder, servers, like and like.tokens
        self.database, self._processes = f"site_{uuid4().hex}", []
        with psycopg.connect(servers.postgres.url(), autocommit=True) as server:
            template = like.database if like else "template0"
            server.execute(f"CREATE DATABASE {self.database} TEMPLATE {template}")
            # Without this, a crash would set the copy's sequences back.
            server.execute("CHECKPOINT")
        self.environment = {
            "PATH": os.environ["PATH"],
            "PYTHONPATH": str(PROJECT),
            "DATABASE_URL": servers.postgres.url(self.database),
            "REDIS_URL": servers.redis.url,
            "STORAGE_URL": f"s3://{servers.files.BUCKET}/files",
            **servers.files.environment,
            "TRUNKLINE_SECRET_KEY": uuid4().hex * 2,
            "TRUNKLINE_METRICS_TOKEN": "metrics",
            "TRUNKLINE_LOG_FORMAT": "json",
            "TRUNKLINE_SWEEP_SECONDS": "1",
        }
        self.set_clock("2026-05-04 10:07")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in list(self._processes):
            self.kill(process)
        self._reader().close()
        print(*(line for line in self.log() if '"INFO"' not in line), sep="\n")

    # Processes. Each has a home of its own, as if on another machine.

    def set_clock(self, when):
        """For the processes that start from now on."""
        self._lead = timedelta(seconds=int((rome(when) - datetime.now(UTC)).total_seconds()))

    def start(self, *arguments):
        home = self.folder / f"{arguments[0]}-{uuid4().hex[:6]}"
        home.mkdir()
        (home / "demo-clock").write_text(str(int(self._lead.total_seconds())))
        with (home / "out").open("w") as out, (home / "log").open("w") as log:
            process = subprocess.Popen(
                [COMMAND, *arguments],
                env=self.environment | {"TRUNKLINE_HOME": str(home), "TMPDIR": str(home)},
                stdout=out,
                stderr=log,
                start_new_session=True,
            )
        process.home = home
        self._processes.append(process)
        return process

    def finish(self, process):
        """What it printed."""
        status = process.wait(PATIENCE)
        self._processes.remove(process)
        printed = (process.home / "out").read_text()
        assert status == 0, printed + (process.home / "log").read_text()
        return printed

    def run(self, *arguments):
        return self.finish(self.start(*arguments))

    def kill(self, process):
        """With all that it started, and no chance to tidy up."""
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        self._processes.remove(process)

    def start_workers(self, *parts):
        return self.start("work", *parts)

    def start_web(self):
        port = free_port()
        web = self.start("web", "--port", str(port))
        wait_for(lambda: "Ctrl-C" in (web.home / "out").read_text() or web.poll() is not None)
        assert web.poll() is None
        self.url = f"http://127.0.0.1:{port}"

    def log(self):
        return [line for log in self.folder.glob("*/log") for line in log.read_text().splitlines()]

    def mails(self):
        return [mail.read_bytes() for mail in self.folder.glob("*/mail/*.eml")]

    # Over HTTP

    def request(self, method, path, role=None, **options):
        headers = {"Authorization": f"Bearer {self.tokens[role]}"} if role else {}
        options["headers"] = headers | options.get("headers", {})
        url = path if path.startswith(self.url) else self.url + path
        return urllib3.request(method, url, retries=False, timeout=PATIENCE, **options)

    def failing_checks(self):
        checks = self.request("GET", "/readyz").json()["checks"]
        return {name for name, passes in checks.items() if not passes}

    # In the database

    def connect(self):
        return psycopg.connect(self.environment["DATABASE_URL"], autocommit=True)

    def sql(self, statement, *values):
        return self._reader().execute(statement, values or None).fetchall()

    def _reader(self):
        """Kept open, since the tests poll, and opened again once its server has crashed."""
        with suppress(AttributeError, psycopg.OperationalError):
            return self._connection.execute("").connection
        self._connection = self.connect()
        return self._connection

    def count(self, rows):
        return self.sql(f"SELECT count(*) FROM {rows}")[0][0]

    def _are_stuck(self, processes):
        """One at the gate, and the others there too or behind its locks."""
        waits = self.sql(
            "SELECT wait_event FROM pg_stat_activity"
            " WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        return ("advisory",) in waits and len(waits) >= processes

    @contextmanager
    def gate(self, write, *, after=0, when="TRUE"):
        """Lets so many such writes through, and holds the rest in the middle of their transactions.

        It yields a function that waits until so many processes are stuck.
        """
        with self.connect() as database:
            database.execute(f"""
                CREATE SEQUENCE arrivals;
                CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                    IF nextval('arrivals') > {after} THEN
                        PERFORM pg_advisory_xact_lock_shared({_GATE});
                    END IF;
                    RETURN NULL;
                END $$;
                CREATE TRIGGER gate AFTER {write} FOR EACH ROW WHEN ({when})
                    EXECUTE FUNCTION gate();
                SELECT pg_advisory_lock({_GATE})
            """)
            yield lambda stuck=1: wait_for(lambda: self._are_stuck(stuck))

    def settle(self):
        """Wait until the workers have nothing left to do."""
        open_jobs = "SELECT subscriber, last_error FROM activity_job"
        open_jobs += " WHERE is_leased OR attempts > 0 OR due_at <= now() + %s"
        try:
            wait_for(lambda: not self.sql(open_jobs, self._lead))
        except AssertionError:
            raise AssertionError(self.sql(open_jobs, self._lead)) from None

    def outcome(self):
        """Once all is done."""
        self.settle()
        with self.connect() as database:
            return outcome_in(database)

    def seed(self):
        code = "from tests.faults.seed import seed; seed()"
        self.tokens = json.loads(self.run("shell", "-v0", "-c", code))
