"""What a package implements so that something of its own can come from a spreadsheet."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, TypeVar

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.access import Actor
from trunkline.accounts.models import Agreement, Provider, User
from trunkline.accounts.queries import offer_keys_in_use
from trunkline.accounts.roles import Permission
from trunkline.core.registry import Registry
from trunkline.imports.reports import ImportReport
from trunkline.spreadsheets.columns import FileColumn, FileTable, read_columns
from trunkline.spreadsheets.conventions import Conventions
from trunkline.spreadsheets.tables import MAX_ROWS
from trunkline.web.pages import Link

T = TypeVar("T")


@dataclass(frozen=True)
class Upload:
    """One reading of one file. It has a provider or an agreement if its importer asks for one."""

    actor: Actor
    file: IO[bytes]
    filename: str = ""
    provider: Provider | None = None
    agreement: Agreement | None = None
    conventions: Conventions = field(default_factory=Conventions)
    is_preview: bool = False
    on_progress: Callable[[int], None] = lambda percent: None

    @property
    def language(self) -> str:
        """It decides between old code pages."""
        if self.agreement:
            return self.agreement.offer.language
        return self.provider.country.lower() if self.provider else "en"

    def stepping(self, things: Sequence[T], start: int = 20, end: int = 100) -> Iterator[T]:
        """Going through them takes the progress from one percentage to the other."""
        told = None
        for done, thing in enumerate(things):
            if (percent := start + (end - start) * done // len(things)) != told:
                self.on_progress(told := percent)
            yield thing


class Importer:
    """Reads one kind of spreadsheet, and says what its rows do.

    `key` is the KIND of `import_data`.
    """

    key: str
    title: StrOrPromise
    intro: StrOrPromise
    columns: Sequence[FileColumn]
    permission: Permission = Permission.ADMINISTER
    most_rows = MAX_ROWS
    confirm_label: StrOrPromise = _("Import")
    # Whose file it is: a provider's, or a customer's under an agreement for this offer.
    needs_provider = True
    offer_key = ""
    # The offer that declares it, if one does.
    declared_by = ""
    # Whether the preview does it all and is rolled back. If not, `run` returns before it writes.
    is_rehearsed = False

    @property
    def sheets(self) -> Mapping[StrOrPromise, Sequence[FileColumn]]:
        """Those of its template."""
        return {self.title: self.columns}

    def is_of_use_to(self, user: User) -> bool:
        """Whether to offer it to someone who has its permission."""
        return True

    @property
    def shown_sheets(self) -> Mapping[StrOrPromise, Sequence[FileColumn]]:
        """The same, without what only the offers that are not in use need."""
        return self.sheets

    def read(self, upload: Upload) -> FileTable:
        """Outside any transaction."""
        return read_columns(
            upload.file,
            self.columns,
            language=upload.language,
            every_sheet=True,
            most_rows=self.most_rows,
            conventions=upload.conventions,
        )

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        """Add each row's problems to the table, call its `check`, and only then write.

        It runs in one transaction that holds the provider's or the agreement's lock. Running it
        again with the same rows must change nothing.
        """
        raise NotImplementedError


IMPORTS = Registry[Importer]()


def importers_for(user: User) -> list[Importer]:
    allowed = [
        each for each in IMPORTS if user.has_perm(each.permission) and each.is_of_use_to(user)
    ]
    offers = set(Agreement.visible_to(user).values_list("offer_key", flat=True).distinct())
    return [each for each in allowed if not each.offer_key or each.offer_key in offers]


def importers_shown_to(user: User) -> list[Importer]:
    """Without those of the offers that the installation does not use."""
    used = {"", *offer_keys_in_use()}
    return [each for each in importers_for(user) if each.declared_by in used]


def import_link(key: str, permission: Permission, label: StrOrPromise = "") -> Link:
    return Link(label or _("Import from a spreadsheet"), "import-add", permission, "table", (key,))
