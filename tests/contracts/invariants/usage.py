"""What follows from usage follows from the files that stand, and from nothing else."""

from tests.contracts.carrier import INTERCONNECT, MOBILE
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.offers.mobile.models import BundleUse, FleetPeriod


def only_standing_records_count(contract):
    if contract.offer not in (INTERCONNECT, MOBILE):
        return
    rows = [row.split(",") for row in set().union(*contract.notes.usage.values())]
    for period in (*contract.all(TrafficMonth), *contract.all(FleetPeriod)):
        assert period.first_day <= contract.today, f"{period} is for {period.first_day}"
    for month in contract.all(TrafficMonth):
        ends = (month.service.ended_on, contract.agreement.ends_on, contract.today)
        first, last = str(month.service.started_on), str(min(filter(None, ends)))
        seconds = sum(
            int(length)
            for start, length, *_ in rows
            if start[:7] == month.month and first <= start[:10] <= last
        )
        rated = sum(line.seconds for line in month.lines)
        assert rated == seconds, f"{month} rates {rated} seconds, and its files have {seconds}"
    sent = sum(int(row[5]) for row in rows if row[2] == "bulk_sms")
    uses = contract.all(BundleUse)
    used = sum(use.size - use.remaining for use in uses)
    assert used <= sent, f"Bundles have lost {used} messages, and the files have {sent}"
    for use in uses:
        is_due = 100 * (use.size - use.remaining) >= 70 * use.size
        assert bool(use.notified_on) == is_due, (
            f"{use.service} has {use.remaining} of {use.size} left, and notice on {use.notified_on}"
        )
