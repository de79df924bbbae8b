"""Usage files, which come late, twice and for the wrong year, and are withdrawn."""

from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.contracts.carrier import INTERCONNECT, MOBILE
from tests.contracts.moves.kinds import action, move
from tests.support import interconnect, mobile
from trunkline.activity.jobs import run_job
from trunkline.activity.models import Job
from trunkline.orders.models import Service
from trunkline.usage.operations import upload_usage

HEADERS = {MOBILE: mobile.HEADER, INTERCONNECT: interconnect.HEADER}


def _start(contract, dice):
    start = dice.time_between(contract.now - timedelta(days=dice.pick([2, 20, 70])), contract.now)
    # Never in the hour that the clocks skip or repeat.
    start = start.replace(" 02:", " 01:") if " 02:" in start else start
    return f"2062{start[4:]}:00" if dice.chance(3) else f"{start}:00"


def _call(contract, dice, services):
    caller = f"4822{dice.randrange(10**7):07}"
    return f"{_start(contract, dice)},{dice.randint(1, 7000)},in,{caller},48243650000"


def _mobile_record(contract, dice, services):
    sim = dice.pick(each for each in services if each.product_key == "mobile.sims")
    kept = sim.latest_version.specification
    records = [
        f"call,3471234567,,{dice.randint(1, 7000)},{int('payer' in kept and dice.chance(50))}",
        f"data,,,{dice.randint(1, 3_000_000)},0",
    ]
    if any(each.product_key == "mobile.bundle" for each in services):
        records += 4 * [f"bulk_sms,3471234567,,{dice.randint(4000, 22000)},0"]
    return f"{kept['number']},{_start(contract, dice)},{dice.pick(records)}"


def records(contract, dice):
    services = contract.all(Service)
    dice.pick(services)
    record = _mobile_record if contract.offer == MOBILE else _call
    rows = [record(contract, dice, services) for _ in range(dice.randint(1, 3))]
    sent_before = [row for earlier in contract.notes.usage.values() for row in earlier]
    return {"rows": rows + ([dice.pick(sent_before)] if sent_before and dice.chance(25) else [])}


def read_files():
    """Those jobs run outside a transaction, so `Contract.work` leaves them, as it does mail."""
    for job in Job.objects.filter(subscriber="usage.read_file").order_by("pk"):
        run_job(job.pk)


@move("upload", records, weight=5, offers=(MOBILE, INTERCONNECT))
def upload(contract, rows):
    file = SimpleUploadedFile("usage.csv", "\n".join([HEADERS[contract.offer], *rows]).encode())
    uploaded = upload_usage(actor=contract.staff, agreement=contract.agreement, file=file)
    read_files()
    contract.notes.usage[uploaded.reference] = rows


def withdrawing(contract, uploaded, answers):
    yield
    read_files()
    del contract.notes.usage[uploaded.reference]


action("upload.withdraw", watch=withdrawing, weight=2, offers=(MOBILE, INTERCONNECT))
