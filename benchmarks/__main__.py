"""`./dev bench [NAME]` prints how long things take, each beside its baseline."""

import argparse
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import calls, fleet
from benchmarks.carrier import driving
from benchmarks.measuring import measure

OF_RECORDS = {"calls": calls.run, "fleet": fleet.run}
IN_AN_EMPTY_HOME = ["libraries", "own_offers", "bank", "projects"]
NAMES = ["carrier", "large", *OF_RECORDS, *IN_AN_EMPTY_HOME]

parser = argparse.ArgumentParser(prog="./dev bench")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(NAMES)}; else the first")
parser.add_argument("--records", type=int, default=5_000_000, help="for calls and fleet")
parser.add_argument(
    "--customers",
    type=int,
    nargs="+",
    default=[100, 1000],
    choices=range(1, 1001),
    metavar="N",
    help="the carrier's sizes, up to 1000; each customer has 100 services",
)
parser.add_argument("--only", nargs="+", choices=driving.STEPS, default=driving.STEPS)
parser.add_argument("--months", type=int, default=36, help="of the large customer's history")
parser.add_argument("--sqlite", action="store_true", help="for the large customer")
options = parser.parse_args()
if unknown := set(options.names) - set(NAMES):
    parser.error(f"there is no benchmark {unknown.pop()}")
for name in options.names or NAMES[:1]:
    with TemporaryDirectory(dir=Path.cwd(), prefix=".bench-") as folder:
        if name in OF_RECORDS:
            print(f"{name}: {options.records:,} records, on {os.cpu_count()} cores")
            OF_RECORDS[name](Path(folder), options.records)
        elif name in IN_AN_EMPTY_HOME:
            command = [sys.executable, "-m", f"benchmarks.{name}"]
            print(measure(command, Path(folder), rounds=1).output, end="")
        elif name == "large":
            print(f"{name}, {options.months} months, on {os.cpu_count()} cores", flush=True)
            driving.run_large(Path(folder), options.months, on_sqlite=options.sqlite)
        else:
            print(f"{name}, on {os.cpu_count()} cores", flush=True)
            driving.run(Path(folder), options.customers, options.only)
