"""The figures of masts.yaml, worked out without its formulas."""

from collections import Counter
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from tests.contracts.invariants.records import monthly, period_start, versions_of
from trunkline.orders.models import Service
from trunkline.sla.models import Penalty


def each_day_costs_what_its_sheet_says(contract):
    """While there is one version: the rent is 2% higher from the first anniversary in 2027."""
    if contract.offer != "masts" or any(each.move == "own.publish" for each in contract.story):
        return
    for service in (each for each in contract.all(Service) if not each.moved_in_on):
        start, day = service.started_on, min(service.ended_on or date.max, contract.today)
        version = [each for each in versions_of(contract, service) if each.valid_from <= day][-1]
        stored = version.specification
        has_aged = start.year < day.year and (day.year, day.month, day.day) >= (
            start.year + 1,
            start.month,
            start.day,
        )
        index = Decimal("1.02") if has_aged or stored["priced_on"] >= "2027" else 1
        rent = (stored["answers"]["height"] * Decimal("7.77") * index).quantize(
            Decimal("0.01"), ROUND_HALF_UP
        )
        right = rent + Decimal("19.99") * stored["answers"]["lit"]
        listed = sum(
            line.listed or line.amount for line in version.lines if line.recurrence == "monthly"
        )
        assert listed == right, f"{service} is listed at {listed}, not {right}"


def penalties_keep_to_their_sheets_caps(contract):
    by_quarter = Counter()
    for penalty in contract.all(Penalty) if contract.offer == "masts" else []:
        if penalty.kind != "delivery" and penalty.status != "rejected":
            by_quarter[penalty.service, period_start(penalty.arose_on, 3)] += penalty.amount
    for (service, quarter), amount in by_quarter.items():
        cap = max(monthly(version.lines) for version in versions_of(contract, service))
        assert amount <= cap, f"{service} earns {amount} from {quarter}, above its cap of {cap}"
