"""What an offer implements so that its usage records can be imported. Keyed by offer."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Protocol

from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.usage.engine import Engine
from trunkline.usage.staging.cells import Cells, SqlColumn


class Input(NamedTuple):
    """A column that a file may have, and the headers by which it is known besides its name."""

    label: StrOrPromise
    headers: Sequence[str] = ()


class RecordFormat(Protocol):
    """The columns of an offer's usage files. Subclass it for the defaults."""

    inputs: Mapping[str, Input]
    # Whether customers may upload records of their own, to compare.
    has_customer_side: bool = False

    def missing(self, found: Collection[str]) -> list[str]:
        """The inputs that a file with these still needs."""

    def without_header(self, row: Sequence[str]) -> dict[str, int] | None:
        """Where the inputs are, if this row is in a layout that is known to have no header."""
        return None

    def columns(self, cells: Cells) -> list[SqlColumn]:
        """A record's fields, as SQL. One is `start`, in Unix seconds. An `id` is added to them."""

    def uncounted(self, engine: Engine, agreement: Agreement) -> list[Phrase]:
        """Which rows of the view `records` will not be charged as things stand, and why."""
        return []

    def require_ready(self, agreement: Agreement) -> None:
        """Refuse if the agreement cannot have usage yet."""
        return


FORMATS = Registry[RecordFormat]()
