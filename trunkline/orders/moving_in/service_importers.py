"""What an offer implements so that its live services can be moved in."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar

from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.models import PriceList
from trunkline.catalog.tariff import Tariff
from trunkline.core.periods import DAY
from trunkline.core.registry import Registry
from trunkline.imports.importers import Upload
from trunkline.orders.models import Service
from trunkline.orders.plans import PlannedItem
from trunkline.spreadsheets.columns import FileColumn, FileTable, Record


@dataclass(eq=False)
class ImportedService:
    """One row's service. Its first item is itself, and any others are parts of it."""

    row: Record
    agreement: Agreement
    price_list: PriceList
    tariff: Tariff
    billed_up_to: date | None
    # The first day of its first version.
    valid_from: date
    items: list[PlannedItem] = field(default_factory=list)
    part_of: "ImportedService | None" = None
    services: list[Service] = field(default_factory=list)

    @property
    def started_on(self) -> date:
        return self.row["started_on"]

    @property
    def first_unbilled(self) -> date:
        return self.billed_up_to + DAY if self.billed_up_to else self.started_on

    @property
    def key(self) -> tuple[int, str]:
        return self.named(self.row["reference"])

    def named(self, reference: str) -> tuple[int, str]:
        """The key of another row of the same contract."""
        return self.agreement.pk, reference.casefold()


class ServiceImporter:
    """Turns an offer's spreadsheet rows into live services.

    One is made for each reading of a file, with the offer's rows that are not here yet.
    """

    title: ClassVar[StrOrPromise]
    # Beside those that all offers have.
    columns: ClassVar[Sequence[FileColumn]]

    def __init__(
        self, upload: Upload, table: FileTable, arrivals: Sequence[ImportedService]
    ) -> None:
        self.upload, self.table, self.arrivals = upload, table, arrivals

    def items(self, arrival: ImportedService) -> list[PlannedItem]:
        """At list prices. One-off lines are dropped. A refusal names the column at fault."""
        raise NotImplementedError

    def settle(self) -> None:
        """The services are saved, and their items' specifications are about to be."""

    @classmethod
    def check_terms(cls, arrival: ImportedService) -> None:
        """Its price and its last day billed, whether it is new or corrected. It has its items."""

    @classmethod
    def settle_terms(cls, arrivals: Sequence[ImportedService]) -> None:
        """As `settle`, for what follows from those two, and also for corrected rows."""


SERVICE_IMPORTERS = Registry[type[ServiceImporter]]()
