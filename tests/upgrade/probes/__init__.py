"""Code that runs inside a program, on its home, and returns what it finds as JSON.

`leaving`, `holdings` and `interface` also run inside the releases. So they ask `released` for
ours, by the names of the oldest release. `carrying_on` runs only on today's code.
"""

import gc
import json
import time
import traceback
from importlib import import_module
from pathlib import Path


def released(name):
    """Such as `released("core.clock:now")`."""
    module, attribute = name.split(":")
    return getattr(import_module(f"trunkline.{module}"), attribute)


def run(names, report, given):
    """Each probe gets the findings of the release: so far, or from the file `given`."""
    gc.set_threshold(50_000)
    source = Path(import_module("trunkline").__file__).resolve().parents[1]
    findings, errors, seconds = {"source": str(source)}, {}, {}
    before = json.loads(Path(given).read_text())["findings"] if given else findings
    for name in names:
        module, function = name.split(".")
        started = time.process_time()
        try:
            findings[function] = getattr(import_module(f"{__name__}.{module}"), function)(before)
        except Exception:
            errors[function] = traceback.format_exc()
        seconds[function] = round(time.process_time() - started, 1)
    Path(report).write_text(
        json.dumps({"cpu_seconds": seconds, "errors": errors, "findings": findings}, indent=1)
    )
