"""A Piano Annuale and its PCTs. A file takes the place of what was filed before."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import first_day_of
from trunkline.imports.importers import Upload
from trunkline.imports.reports import ImportReport
from trunkline.offers.leased_lines.circuits import Speed
from trunkline.offers.leased_lines.models import AnnualPlan
from trunkline.offers.leased_lines.ordering.columns import Speeds
from trunkline.offers.leased_lines.plans.commitments import (
    file_commitment,
    open_months,
    require_planned,
)
from trunkline.offers.leased_lines.plans.operations import IN_FORCE, file_plan
from trunkline.offers.leased_lines.plans.schemas import (
    MAX_PLAN_ROWS,
    CommitmentRow,
    CommitmentRows,
    PlanRow,
    PlanRows,
)
from trunkline.offers.leased_lines.product_keys import OFFER_KEY
from trunkline.orders.ordering.importers import CustomersImporter
from trunkline.spreadsheets.cells import CellReader
from trunkline.spreadsheets.columns import FileColumn, FileTable, Record
from trunkline.spreadsheets.dates import DATE, month_numbers
from trunkline.spreadsheets.numbers import WHOLE
from trunkline.spreadsheets.tables import plain

_SPEED = FileColumn(
    "speed",
    ("velocità", "circuit", "circuito", "tipologia"),
    Speeds.among(Speed.values),
    required=True,
)
_COUNT = FileColumn(
    "count",
    ("quantità", "q.tà", "numero", "circuiti", "circuits", "quantity"),
    WHOLE,
    required=True,
    example=12,
)


class _Month(NamedTuple):
    number: int
    year: int | None = None


class Months(CellReader):
    """A month's name or number, with or without its year, or the date of a day in it."""

    convention = DATE.convention

    def ways(self, text: str) -> Sequence[str]:
        # A spreadsheet turns "mar-27" into the month's first day.
        ways = list(DATE.ways(text))
        return [way for way in ways if DATE.read(text, way).day == 1] or ways

    def read(self, text: str, way: str) -> _Month:
        words = re.findall(r"[0-9]{1,8}|[^\W\d]+", re.sub(r"[.,]0$", "", text))
        if len(words) > 2 or (len(words) == 1 and len(words[0]) > 4 and words[0].isdecimal()):
            day = DATE.read(text, way)
            return _Month(day.month, day.year)
        if len(words) == 2 and len(words[0]) == 4 and words[0].isdecimal():
            words.reverse()
        month, year = [*words, "", ""][:2]
        number = int(month) if month.isdecimal() else month_numbers().get(plain(month), 0)
        if not (1 <= number <= 12 and re.fullmatch(r"(20)?[0-9]{2}|", year)):
            raise InvalidInput(_("Write a month, as in 2027-03 or marzo."))
        return _Month(number, 2000 + int(year[-2:]) if year else None)


class _PlanImporter(CustomersImporter):
    offer_key, most_rows = OFFER_KEY, MAX_PLAN_ROWS


class AnnualPlans(_PlanImporter):
    key = "annual_plan"
    title = _("Annual plan (PA)")
    intro = _("Next year's circuits. Ordering too few of them has a fee.")
    confirm_label = _("File the plan")
    columns = (
        _SPEED,
        FileColumn("town", ("comune", "città", "city"), required=True, example="Roma"),
        _COUNT,
    )

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        actor, agreement = self.parties(upload)
        rows = PlanRows(rows=table.each(lambda row: PlanRow.parse(row.values)))
        table.check()
        plan = AnnualPlan.of(agreement, agreement.today.year + 1)
        report = _report(table.records, rows, plan.rows if plan else [])
        if report.affected:
            plan = file_plan(actor=actor, agreement=agreement, rows=rows)
        report.url = plan.get_absolute_url() if plan else ""
        return report


class Commitments(_PlanImporter):
    key = "pct"
    title = _("Quarterly commitment (PCT)")
    intro = _("The circuits that you commit to order in each month of one quarter.")
    confirm_label = _("File the PCT")
    columns = (
        FileColumn("month", ("mese",), Months(), required=True, example="2027-03"),
        _SPEED,
        _COUNT,
        *(
            FileColumn(
                f"{name}_{end}",
                (f"{word} {end}", f"{word} sede {end}", f"{english} of site {end}"),
                required=name == "town",
            )
            for end in "ab"
            for name, word, english in (
                ("town", "comune", "comune"),
                ("address", "indirizzo", "address"),
            )
        ),
    )

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        actor, agreement = self.parties(upload)
        in_force = AnnualPlan.objects.filter(agreement=agreement, status__in=IN_FORCE)
        plans = {plan.year: plan for plan in in_force.filter(year__gte=agreement.today.year)}
        if not plans:
            raise InvalidInput(_("File an annual plan first."))
        open_ones = [
            _Month(month.first.month, month.first.year)
            for plan in plans.values()
            for month in open_months(plan)
        ]

        def parsed(row: Record) -> CommitmentRow:
            number, year = row["month"]
            years = [year] if year else [m.year for m in open_ones if m.number == number] or plans
            if len(years) > 1:
                raise InvalidInput(_("Write the year too, as in 2027-03."), field="month")
            if (year := next(iter(years))) not in plans:
                raise InvalidInput(_("You have no plan for that year."), field="month")
            committed = CommitmentRow.parse(row.values | {"month": f"{year}-{number:02}"})
            require_planned(plans[year], committed.speed, "speed")
            return committed

        rows = CommitmentRows(rows=table.each(parsed))
        table.check()
        first = first_day_of(rows.rows[0].month)
        plan = plans[first.year]
        filed = plan.commitments.filter(quarter=(first.month + 2) // 3).first()
        report = _report(table.records, rows, filed.rows if filed else [])
        if report.affected:
            file_commitment(actor=actor, plan=plan, rows=rows)
        report.url = plan.get_absolute_url()
        return report


def _report(
    records: Sequence[Record], rows: PlanRows | CommitmentRows, filed: list[object]
) -> ImportReport:
    report = ImportReport()
    report.totals.append(Phrase("Circuits: {count}.", count=sum(row.count for row in rows.rows)))
    if rows.model_dump(mode="json")["rows"] == filed:
        report.unchanged = len(records)
        return report
    if filed:
        report.warnings.append(Phrase("It takes the place of all the rows that were filed."))
    row: Any
    for record, row in zip(records, rows.rows, strict=True):
        place = record["town"] or f"{row.town_a} – {row.town_b}, {row.month}"
        what = Phrase(
            "{count} × {speed}, {place}", count=row.count, speed=row.speed.label, place=place
        )
        report.add(record, what)
    return report
