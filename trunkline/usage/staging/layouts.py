"""Which column of a file holds what."""

from collections.abc import Sequence

from pydantic import BaseModel

from trunkline.core.errors import InvalidInput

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
