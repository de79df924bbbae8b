"""Which column of a file holds what."""

import hashlib
import re
from collections.abc import Sequence

from pydantic import BaseModel

from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.tables import plain

DATE_ORDERS = {"day-first": True, "month-first": False}


class UnclearLayout(InvalidInput):
    """Someone must say how to read the file. `sample` holds its first rows."""

    sample: Sequence[Sequence[str]] = ()


class FileLayout(BaseModel, frozen=True):
    """How one usage file is written.

    `places` are the columns of a format's inputs, counted from 0.
    """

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
