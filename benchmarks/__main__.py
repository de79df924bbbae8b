"""`./dev bench [NAME] [--records N]` prints how long things take, and in how much memory."""

import argparse
import os
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import calls, fleet

BENCHMARKS = {"calls": calls.run, "fleet": fleet.run}

parser = argparse.ArgumentParser(prog="./dev bench")
parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
parser.add_argument("--records", type=int, default=5_000_000)
options = parser.parse_args()
for name in options.names or BENCHMARKS:
    with TemporaryDirectory(dir=Path.cwd(), prefix=".bench-") as folder:
        print(f"{name}: {options.records:,} records, on {os.cpu_count()} cores")
        BENCHMARKS[name](Path(folder), options.records)
