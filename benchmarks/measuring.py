"""Each figure is of a whole process: the best time of a few runs, and the most memory."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

ROUNDS = 3


class Measure(NamedTuple):
    seconds: float
    megabytes: int
    output: str


def measure(command: Sequence[object], home: Path, rounds: int = ROUNDS) -> Measure:
    environment = os.environ | {"TRUNKLINE_HOME": str(home), "DATABASE_URL": "", "REDIS_URL": ""}
    runs = []
    for _round in range(rounds):
        began = perf_counter()
        with subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            env=environment,
            text=True,
        ) as process:
            output = process.stdout.read() if process.stdout else ""
            _pid, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{command} failed.")
        runs.append(Measure(perf_counter() - began, usage.ru_maxrss // 1024, output))
    return min(runs)._replace(megabytes=max(run.megabytes for run in runs))


def duckdb_process(sql: str, home: Path, rounds: int = ROUNDS) -> Measure:
    program = "import duckdb, sys; duckdb.execute(sys.argv[1]).fetchall()"
    return measure([sys.executable, "-c", program, sql], home, rounds)


def bare_parse(file: Path, home: Path) -> Measure:
    """DuckDB reads every column into its type, and does nothing with it."""
    return duckdb_process(f"SELECT count(COLUMNS(*)) FROM read_csv('{file}')", home)


def report(name: str, result: Measure, baseline: Measure) -> None:
    print(
        f"  {name:<24}{result.seconds:7.2f} s{result.seconds / baseline.seconds:7.1f}"
        f" ×{result.megabytes:7} MB"
    )
