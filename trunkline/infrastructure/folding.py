"""Finding text whatever its accents and letter case, alike on both databases.

Both have a function `trunkline_fold`. PostgreSQL gets it from a migration, and SQLite from here.
"""

import re
import unicodedata
from typing import Any

from django.db.models import Field, Lookup

FUNCTION = "trunkline_fold"
_ACCENTS = re.compile("[\u0300-\u036f]")
# Letters that Unicode does not take apart into a letter and an accent.
_PLAIN = str.maketrans("ŁłØøĐđı’", "LLOODDI'") | str.maketrans(
    {"ß": "SS", "Œ": "OE", "œ": "OE", "Æ": "AE", "æ": "AE"}
)


def folded(text: object) -> str:
    """In capitals and without accents: Łódź becomes LODZ."""
    return _ACCENTS.sub("", unicodedata.normalize("NFD", str(text))).translate(_PLAIN).upper()


def teach_sqlite(*, connection: Any, **signal: object) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function(FUNCTION, 1, folded, deterministic=True)


@Field.register_lookup
class Mentions(Lookup):
    """As `icontains`, and blind to accents too."""

    lookup_name = "mentions"
    prepare_rhs = False

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        text, values = self.process_lhs(compiler, connection)
        # Beyond ASCII, the server's locale decides what a capital is, so it folds both sides.
        plain = folded(self.rhs)
        wanted, sql = (plain, "%s") if plain.isascii() else (self.rhs, f"{FUNCTION}(%s)")
        pattern = f"%{connection.ops.prep_for_like_query(wanted)}%"
        return f"{FUNCTION}(({text})::text) LIKE {sql}", [*values, pattern]

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        text, values = self.process_lhs(compiler, connection)
        pattern = f"%{connection.ops.prep_for_like_query(folded(self.rhs))}%"
        # Calling Python for every row is slow, and plain ASCII needs no folding.
        has_accents = f"length({text}) < length(CAST({text} AS BLOB))"
        plain = f"CASE WHEN {has_accents} THEN {FUNCTION}({text}) ELSE {text} END"
        return f"{plain} LIKE %s ESCAPE '\\'", [*values * 4, pattern]


@Field.register_lookup
class HasNumber(Lookup):
    """Has these digits in a row, with or without the marks that space a phone number."""

    lookup_name = "has_number"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        text, values = self.process_lhs(compiler, connection)
        spaced = "[ ()./-]*".join(self.rhs)
        if connection.vendor == "sqlite":
            return f"({text} LIKE %s AND {text} REGEXP %s)", [
                *values,
                "%".join(["", *self.rhs, ""]),
                *values,
                spaced,
            ]
        # The first part is for an index.
        digits = f"regexp_replace({text}, '[^0-9]+', '', 'g')"
        return f"({digits} LIKE %s AND {text} ~ %s)", [*values, f"%{self.rhs}%", *values, spaced]
