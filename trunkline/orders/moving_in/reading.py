"""A file of services. A row's contract tells its offer, and so how to read its other cells."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement
from trunkline.core.errors import InvalidInput
from trunkline.imports.custom_columns import columns_for_custom_fields
from trunkline.imports.importers import Upload
from trunkline.orders.models import Service
from trunkline.orders.moving_in.columns import COMMON_COLUMNS
from trunkline.orders.moving_in.service_importers import SERVICE_IMPORTERS
from trunkline.spreadsheets.columns import FileColumn, FileTable, table_of
from trunkline.spreadsheets.problems import Problem
from trunkline.spreadsheets.tables import Row, TextTable, find_tables


def agreements_by_number(upload: Upload) -> dict[str, Agreement]:
    agreements = Agreement.objects.filter(
        provider=upload.provider, offer_key__in=SERVICE_IMPORTERS.keys()
    )
    return {each.reference.casefold(): each for each in agreements.select_related("customer")}


def common_columns() -> list[FileColumn]:
    """Those of every offer's rows, with the carrier's own fields."""
    taken = [*COMMON_COLUMNS, *(each for mover in SERVICE_IMPORTERS for each in mover.columns)]
    return [*COMMON_COLUMNS, *columns_for_custom_fields([Service], beside=taken)]


def all_headers() -> dict[str, list[str]]:
    """Offers that have a column of the same name share its headers."""
    headers = defaultdict[str, list[str]](list)
    for column in (
        *common_columns(),
        *(each for mover in SERVICE_IMPORTERS for each in mover.columns),
    ):
        headers[column.name] += column.headers
    return headers


def read_services(upload: Upload) -> FileTable:
    required = [column.name for column in COMMON_COLUMNS if column.required]
    sheets = find_tables(upload.file, all_headers(), required, upload.language)
    if not any(sheet.rows for sheet in sheets):
        raise InvalidInput(_("There is no row below the header."), field="file")
    offers = {number: each.offer_key for number, each in agreements_by_number(upload).items()}
    parts, problems = [], []
    for sheet in sheets:
        by_offer = defaultdict[str, list[Row]](list)
        for row in sheet.rows:
            by_offer[offers.get(row.cells["contract"].casefold(), "")].append(row)
        for offer, rows in by_offer.items():
            columns = [*common_columns(), *(SERVICE_IMPORTERS[offer].columns if offer else ())]
            if missing := [c.name for c in columns if c.required and c.name not in sheet.headings]:
                message = _("This row and others of its offer need the columns: %(columns)s.")
                fault = message % {"columns": ", ".join(missing)}
                problems.append(Problem(sheet.sheet, rows[0].line, "", "", fault))
            else:
                parts.append((_part_of(sheet, rows, columns), columns))
    table = table_of(parts, upload.conventions)
    table.problems += problems
    table.unread_sheets = sheets.unread
    return table


def _part_of(sheet: TextTable, rows: list[Row], columns: Sequence[FileColumn]) -> TextTable:
    """What stands in another offer's column is not read."""
    others = sheet.headings.keys() - {column.name for column in columns}
    filled = [sheet.headings[name] for name in sorted(others) if any(r.cells[name] for r in rows)]
    return sheet._replace(rows=rows, unknown=[*sheet.unknown, *filled])
