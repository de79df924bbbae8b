"""Importing, rating and billing two months of 10,000 SIMs. One in a hundred has dual billing."""

import json
import shutil
import sys
from pathlib import Path

from benchmarks.measuring import ROUNDS, bare_parse, duckdb_process, measure, report

SIMS = 10_000
_STEPS = [sys.executable, "-m", "benchmarks.fleet_steps"]


def run(folder: Path, records: int) -> None:
    file, prepared, home = folder / "usage.csv", folder / "prepared", folder / "home"
    duckdb_process(
        f"""COPY (SELECT 3330000000 + sim AS sim,
            strftime(TIMESTAMP '2026-03-01' + to_seconds(n * 61 * 86400 // {records}),
                '%Y-%m-%d %H:%M:%S') AS start,
            CASE WHEN kind < 55 THEN 'call' WHEN kind < 60 THEN 'call_in'
                WHEN kind < 75 THEN 'sms' ELSE 'data' END AS type,
            CASE WHEN kind >= 75 THEN NULL
                WHEN far < 30 THEN (3330000000 + hash(n, 4) % {SIMS})::VARCHAR
                WHEN far < 70 THEN (3470000000 + hash(n, 4) % 9999999)::VARCHAR
                WHEN far < 97 THEN '02' || 20000000 + hash(n, 4) % 69999999
                WHEN far < 99 THEN '+33' || 140000000 + hash(n, 4) % 9999999
                ELSE '+1212' || 2000000 + hash(n, 4) % 7999999 END AS other_number,
            ['FR', 'DE', 'US'][(hash(n, 5) % 100)::INT + 1] AS visited_country,
            1 + hash(n, 6) % CASE WHEN kind < 60 THEN 600 WHEN kind < 75 THEN 2 ELSE 40000 END
                AS quantity,
            (sim % 100 = 0 AND hash(n, 7) % 3 = 0)::INT AS personal
        FROM (SELECT i AS n, hash(i) % {SIMS} AS sim, hash(i, 2) % 100 AS kind,
            hash(i, 3) % 100 AS far FROM range({records}) AS t(i))) TO '{file}'""",
        home,
        rounds=1,
    )
    measure([*_STEPS, "prepare", SIMS], prepared, rounds=1)
    baseline, runs = bare_parse(file, home), []
    for _round in range(ROUNDS):
        shutil.rmtree(home, ignore_errors=True)
        shutil.copytree(prepared, home)
        runs.append(measure([*_STEPS, "bill", file], home, rounds=1))
    counts = json.loads(runs[0].output)
    if counts != {"records": records, "sims": SIMS, "waiting": 0, "invoices": 1 + SIMS // 100}:
        raise SystemExit(f"The counts are wrong: {counts}")
    report("DuckDB's bare parse", baseline, baseline)
    report(
        "import, rate and bill",
        min(runs)._replace(megabytes=max(each.megabytes for each in runs)),
        baseline,
    )
