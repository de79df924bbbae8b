"""Rating a month of call records, of which one in a thousand is a duplicate."""

import json
from pathlib import Path

from benchmarks.measuring import bare_parse, duckdb_process, measure, report


def run(folder: Path, records: int) -> None:
    file, home = folder / "calls.csv", folder / "home"
    duckdb_process(
        f"""COPY (SELECT
            strftime(TIMESTAMP '2026-03-01' + to_seconds(n * 31 * 86400 // {records}),
                '%Y-%m-%d %H:%M:%S') AS start,
            hash(n) % 600 AS seconds,
            if(hash(n, 1) % 5 = 0, 'out', 'in') AS direction,
            '0' || 220000000 + n AS a_number,
            '0' || 243650000 + hash(n, 2) % 99999 AS b_number
        FROM (SELECT i - (i % 1000 = 999)::INT AS n FROM range({records}) AS t(i))) TO '{file}'""",
        home,
        rounds=1,
    )
    measure(["trunkline", "calculate"], home, rounds=1)
    baseline = bare_parse(file, home)
    rated = measure(["trunkline", "rate_calls", file], home)
    counts = json.loads(rated.output)
    if (counts["records"], counts["duplicates"]) != (records - records // 1000, records // 1000):
        raise SystemExit(f"The counts are wrong: {counts}")
    report("DuckDB's bare parse", baseline, baseline)
    report("trunkline rate_calls", rated, baseline)
