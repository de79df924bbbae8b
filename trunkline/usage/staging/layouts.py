"""Which column of a file holds what."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _
from pydantic import BaseModel

from trunkline.core.errors import InvalidInput
from trunkline.core.reading.tables import places_in, plain

if TYPE_CHECKING:
    from trunkline.usage.formats import RecordFormat


DATE_ORDERS = {"day-first": True, "month-first": False}


class UnclearLayout(InvalidInput):
    """Someone must say how to read the file. `sample` holds its first rows."""

    sample: Sequence[Sequence[str]] = ()


class FileLayout(BaseModel, frozen=True):
    """`places` are the columns of a format's inputs, counted from 0."""

    places: dict[str, int]
    has_header: bool = True
    is_day_first: bool | None = None


def signature_of(first_row: Sequence[str]) -> str:
    """What files from one source have in common: their header, or else their number of columns."""
    is_header = not any(re.search(r"\d\d", cell) for cell in first_row)
    shape = "|".join(map(plain, first_row)) if is_header else str(len(first_row))
    return hashlib.sha256(shape.encode()).hexdigest()


def table_start(rows: Sequence[Sequence[str]]) -> int:
    """The first row that is about as full as any: what stands above it is a title."""
    filled = [sum(map(bool, row)) for row in rows]
    return next(index for index, count in enumerate(filled) if 3 * count > 2 * max(filled) - 1)


def find_layout(
    rows: Sequence[Sequence[str]], kind: "RecordFormat", saved: Mapping[str, FileLayout]
) -> tuple[FileLayout, int]:
    """The layout of a file that begins with these rows, and how many of them are no data."""
    first = table_start(rows)
    if layout := saved.get(signature_of(rows[first])):
        return layout, first + layout.has_header
    headers = {name: known.headers for name, known in kind.inputs.items()}
    missing = kind.missing(())
    for index, row in enumerate(rows):
        if places := kind.without_header(row):
            return FileLayout(places=places, has_header=False), index
        found = places_in(row, headers)
        missing = min(missing, kind.missing(found), key=len)
        if not missing:
            return FileLayout(places=_one_each(found, row, kind)), index + 1
    message = _("No header row names these columns: %(columns)s.")
    raise UnclearLayout(message % {"columns": ", ".join(missing)})


def _one_each(
    found: dict[str, list[int]], row: Sequence[str], kind: "RecordFormat"
) -> dict[str, int]:
    """Of two columns for one input, that whose header is listed first: billsec before duration."""
    places = {}
    for name, candidates in found.items():
        ranking = [plain(header) for header in (name, *kind.inputs[name].headers)]
        ranks = sorted((ranking.index(plain(row[place])), place) for place in candidates)
        if len(ranks) > 1 and ranks[0][0] == ranks[1][0]:
            raise UnclearLayout(_("Two columns stand for “%(column)s”.") % {"column": name})
        places[name] = ranks[0][1]
    return places
