"""Sites as people paste or save them. A cell that cannot be read spoils only its own row."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from io import BytesIO
from itertools import islice
from typing import IO

from django.utils.translation import gettext_lazy as _
from pydantic_core import to_jsonable_python

from trunkline.accounts.models import Agreement
from trunkline.accounts.sites.models import CustomerSite
from trunkline.core.errors import InvalidInput, Refusal
from trunkline.infrastructure.addresses.matching import StreetAddress
from trunkline.orders.moving_in.checks import LONGEST_REFERENCE
from trunkline.orders.ordering.places import answers_at, contact_in_one, site_paths
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable
from trunkline.orders.projects.columns import NAME, REFERENCE, SiteColumns
from trunkline.orders.projects.models import MOST_SITES, ProjectRow
from trunkline.spreadsheets.columns import Record, read_columns
from trunkline.spreadsheets.conventions import Conventions
from trunkline.spreadsheets.tables import (
    HEADER_WITHIN,
    content_of,
    is_header,
    places_in,
    readings_of,
    tidy,
)


class SiteReader:
    """Gives unsaved rows. One that has only the name of a saved site gets the rest from there."""

    def __init__(self, agreement: Agreement, product: Orderable) -> None:
        self.agreement, self.product = agreement, product
        self.layout, self.place = SiteColumns(product), site_paths(product)
        self.unknown_columns: list[str] = []

    def from_file(self, file: IO[bytes], conventions: Conventions) -> list[ProjectRow]:
        content = content_of(file)
        if not (headed := self._columns_named(content)):
            names = ", ".join(column.name for column in self.layout.columns[:8])
            message = _("No header row names these columns: %(columns)s.") % {"columns": names}
            raise InvalidInput(message, field="file")
        return self._from_table(content, headed, conventions)

    def from_text(self, text: str, conventions: Conventions) -> list[ProjectRow]:
        """Cells under their headers or else, on each line, an address or a saved site's name."""
        content = text.encode(errors="replace")
        if headed := self._columns_named(content):
            return self._from_table(content, headed, conventions)
        lines = [each for line in text.splitlines() if (each := tidy(line.replace("\t", ", ")))]
        require_room(len(lines), "text")
        return [
            self._row({NAME if line.casefold() in self._saved else "street": line}, {}, {})
            for line in lines
        ]

    def _columns_named(self, content: bytes) -> set[str]:
        """By the first row that names most of them."""
        headers = {column.name: column.headers for column in self.layout.columns}
        best = set[str]()
        for sheet in readings_of(content, self.agreement.offer.language):
            for _line, cells in islice(sheet.rows, HEADER_WITHIN):
                named = set(places_in(cells, headers))
                if len(named) > len(best) and (len(named) > 1 or is_header(cells)):
                    best = named
        return best

    def _from_table(
        self, content: bytes, headed: set[str], conventions: Conventions
    ) -> list[ProjectRow]:
        columns = [
            replace(each, required=each.name in headed, may_be_empty=True)
            for each in self.layout.columns
        ]
        table = read_columns(
            BytesIO(content),
            columns,
            language=self.agreement.offer.language,
            conventions=conventions,
            most_rows=MOST_SITES,
        )
        self.unknown_columns = table.unknown_columns
        names = {heading: name for name, heading in table.sources[0].headings.items()}
        faults: dict[int, dict[str, str]] = defaultdict(dict)
        for problem in table.problems:
            faults[problem.line][names[problem.column]] = problem.fault
        resolved = self.layout.resolver(self.agreement)
        return [self._of_record(each, faults[each.line], resolved) for each in table.records]

    def _of_record(
        self, record: Record, faults: dict[str, str], resolved: Callable[[Json], Json]
    ) -> ProjectRow:
        try:
            values = resolved(record.values)
        except Refusal as refusal:
            faults |= refusal.by_field
            values = resolved({n: v for n, v in record.values.items() if n not in faults})
        paths = self.layout.paths
        return self._row(
            {part: values[name] for part, name in self.layout.common.items() if values.get(name)},
            {paths[name]: value for name, value in values.items() if name in paths},
            {
                paths.get(name, ""): f"“{record.cells[name][:40]}”: {text}"
                for name, text in faults.items()
            },
        )

    def _row(self, parts: dict[str, str], answers: Json, unread: dict[str, str]) -> ProjectRow:
        site = self._saved.get(parts.get(NAME, "").casefold())
        if site and "street" not in parts:
            parts = site.parts | parts
        elif "street" in parts and not parts.keys() & {"postcode", "city"}:
            parts |= StreetAddress.from_line(parts["street"])._asdict()
        filled = {path: text for path, text in answers_at(self.place, parts).items() if text}
        if len(reference := parts.get(REFERENCE, "")) > LONGEST_REFERENCE:
            too_long = _("Give at most %(count)s characters.") % {"count": LONGEST_REFERENCE}
            unread, reference = unread | {REFERENCE: too_long}, ""
        return ProjectRow(
            name=(parts.get(NAME) or ("" if self.place else parts.get("street", "")))[:100],
            customer_reference=reference,
            site_contact="" if "contact" in self.place else contact_in_one(parts),
            answers=to_jsonable_python({p: a for p, a in answers.items() if a is not None})
            | filled,
            unread=unread,
        )

    @cached_property
    def _saved(self) -> dict[str, CustomerSite]:
        return {
            site.name.casefold(): site for site in CustomerSite.kept_for(self.agreement.customer_id)
        }


def require_room(count: int, field: str) -> None:
    if not 0 < count <= MOST_SITES:
        raise InvalidInput(
            _("Give from 1 to %(count)s sites.") % {"count": MOST_SITES}, field=field
        )
