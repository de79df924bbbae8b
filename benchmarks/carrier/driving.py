"""Builds the carrier at each size in a database of its own, measures it, and drops it."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from time import perf_counter
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg

from benchmarks.carrier.figures import Figure, cell, table

POSTGRES_URL = os.environ.get("TEST_DATABASE_URL", "postgres://postgres@127.0.0.1/postgres")
REDIS_URL = os.environ.get("TEST_REDIS_URL", "redis://127.0.0.1:6379/0")
SERVICES_OF_A_CUSTOMER, SERVICES_OF_THE_LARGE_CUSTOMER = 100, 19_900
PIECES_OF_LARGE_WORK = 14
SECONDS_OF_CROWD, SECONDS_OF_SMALLER_CROWD = 60, 20
# Billing is last: the PDFs that it leaves to the workers would slow the crowd.
STEPS = ("pages", "sweep", "crowd", "agreed", "workers", "billing")


def run(folder: Path, customers: Sequence[int], steps: Sequence[str]) -> None:
    figures: dict[int, list[Figure]] = {}
    with _database() as sample:
        _step(folder, sample, "sample")
        for count in sorted(customers):
            with _database(like=sample) as carrier:
                _step(folder, carrier, "multiply", str(count))
                measured = figures[count * SERVICES_OF_A_CUSTOMER] = []
                seconds = SECONDS_OF_CROWD if count == max(customers) else SECONDS_OF_SMALLER_CROWD
                for step in (step for step in STEPS if step in steps):
                    arguments = [str(seconds)] if step == "crowd" else []
                    is_on_a_copy = step == "workers"
                    with _database(like=carrier) if is_on_a_copy else nullcontext(carrier) as used:
                        measured += _step(folder, used, step, *arguments)
    print(*table(figures), sep="\n")


def run_large(folder: Path, months: int, *, on_sqlite: bool) -> None:
    """Beside one small customer. Without a database's name, a step uses SQLite in its home."""
    with nullcontext("") if on_sqlite else _database() as database:
        _step(folder, database, "sample")
        _step(folder, database, "large", str(months))
        figures = [
            figure
            for number in range(PIECES_OF_LARGE_WORK)
            for figure in _step(folder, database, "size", str(number))
        ]
        figures += _step(folder, database, "waits")
    print(*table({SERVICES_OF_THE_LARGE_CUSTOMER: figures}), sep="\n")


def _step(home: Path, database: str, *step: str) -> list[Figure]:
    began, url = perf_counter(), urlsplit(POSTGRES_URL)._replace(path=f"/{database}").geturl()
    settings = {"TRUNKLINE_HOME": str(home), "DATABASE_URL": url, "REDIS_URL": REDIS_URL}
    if not database:
        del settings["DATABASE_URL"]
    # Nothing of a real installation's settings, such as its mail server, may reach the benchmark.
    inherited = {name: os.environ[name] for name in ("PATH", "HOME", "LANG") if name in os.environ}
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks.carrier.steps", *step],
        env=inherited | settings,
        stdout=subprocess.PIPE,
        text=True,
    )
    if done.returncode:
        raise SystemExit(f"The step {step[0]} failed.")
    print(f"  {' '.join(step)}: {perf_counter() - began:.0f} s", file=sys.stderr)
    figures = [Figure(*json.loads(line)) for line in done.stdout.splitlines()]
    for figure in figures:
        print(f"    {figure.work}: {cell(figure)}  {figure.profile}", file=sys.stderr)
    return figures


@contextmanager
def _database(like: str = "template0") -> Iterator[str]:
    name = f"trunkline_bench_{uuid4().hex}"
    try:
        server = psycopg.connect(POSTGRES_URL, autocommit=True)
    except psycopg.OperationalError as error:
        raise SystemExit(f"This needs PostgreSQL at TEST_DATABASE_URL: {error}") from None
    with server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {like}")
        try:
            yield name
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
