"""`python -m benchmarks.carrier.steps STEP [NUMBER]` prints one line of JSON for each figure."""
# ruff: noqa: E402 (Django must be set up before its models are imported)

import gc
import json
import os
import sys
from collections.abc import Callable
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "benchmarks.carrier.settings"
gc.disable()
django.setup()
gc.freeze()
gc.enable()

from benchmarks.carrier import agreed_billing, billing, copying, crowd, pages, sample, sweep
from benchmarks.large import customer, sizes, waits
from trunkline.activity.events import without_celery

STEPS: dict[str, Callable[..., Any]] = {
    "sample": sample.make_sample,
    "multiply": copying.multiply,
    "pages": pages.measure_pages,
    "sweep": sweep.measure_sweep,
    "crowd": crowd.measure_crowd,
    "agreed": agreed_billing.measure_agreed_billing,
    "billing": billing.measure_billing,
    "workers": billing.measure_two_workers,
    "large": customer.add_large_customer,
    "size": sizes.measure_size,
    "waits": waits.measure_waits,
}

with without_celery():
    for figure in STEPS[sys.argv[1]](*map(int, sys.argv[2:])) or ():
        print(json.dumps(figure), flush=True)
