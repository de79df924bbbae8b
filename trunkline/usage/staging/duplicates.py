"""A row repeats an earlier or a stored one by its id or, if it has none, by all its fields."""

from collections.abc import Sequence
from itertools import pairwise

from trunkline.usage.engine import Engine

ROWS_PER_SLICE = 600_000
MOST_SLICES = 16
_GOOD = "(SELECT rowid AS row, * FROM staged WHERE fault = 0)"


def drop_duplicates(
    engine: Engine, names: Sequence[str], stored: str | None, *, has_parts: bool = False
) -> int:
    """Make the view `records` of the table `staged` without them, and say how many there are.

    In a file that `has_parts`, those of one call share its id, and differ in their start.
    """
    fields = ", ".join(names)
    counts = f"SELECT count(*), count(id), min(start), max(start) + 1 FROM {_GOOD}"
    ((rows, with_id, first, end),) = engine.rows(counts)
    slices = min(rows // ROWS_PER_SLICE + 1, MOST_SLICES)
    engine.run("CREATE TABLE duplicates (row BIGINT)")
    if with_id:
        _find(
            engine, "id, start" if has_parts else "id", "id IS NOT NULL", ["id IS NOT NULL"], stored
        )
    if with_id < rows:
        # Equal rows start together, and a slice of time is quicker to search than the whole.
        limits = [first + (end - first) * n // slices for n in range(slices + 1)]
        by_time = [f"start >= {a} AND start < {b}" for a, b in pairwise(limits)]
        _find(engine, fields, "id IS NULL", by_time, stored)
    count = engine.value("SELECT count(DISTINCT row) FROM duplicates")
    is_new = "row NOT IN (SELECT row FROM duplicates)" if count else "true"
    engine.run(f"CREATE VIEW records AS SELECT {fields}, id FROM {_GOOD} WHERE {is_new}")
    return count


def _find(engine: Engine, key: str, applies: str, slices: list[str], stored: str | None) -> None:
    # Hashes find the few suspects cheaply; the values themselves then decide.
    engine.run("CREATE OR REPLACE TABLE suspects (h UBIGINT)")
    for within in slices:
        engine.run(f"""INSERT INTO suspects SELECT hash({key}) AS h FROM {_GOOD}
            WHERE {within} GROUP BY h HAVING count(*) > 1""")
    if engine.value("SELECT count(*) FROM suspects"):
        engine.run(f"""INSERT INTO duplicates SELECT row FROM {_GOOD}
            WHERE hash({key}) IN (SELECT h FROM suspects)
            QUALIFY row_number() OVER (PARTITION BY {key} ORDER BY row) > 1 AND {applies}""")
    if stored:
        engine.run(f"""INSERT INTO duplicates SELECT row FROM {_GOOD} AS new
            SEMI JOIN {stored} AS old USING ({key}) WHERE {applies}""")
