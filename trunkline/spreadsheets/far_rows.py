"""A stray cell far below a table would make the reader build every empty row down to it."""

import re
import zipfile
from bisect import bisect_left
from collections.abc import Sequence
from io import BytesIO

_ROW_NUMBER = re.compile(rb"""([<:](?:row|c)\s[^<>]*?\br=["'][A-Za-z]*)(\d{1,12})""")
_DIMENSION = re.compile(rb"<(\w+:)?dimension\s[^<>]*/>")


def without_gaps(archive: zipfile.ZipFile, used: Sequence[int]) -> BytesIO:
    """A copy of an xlsx file in which the `used` rows, which are in order, are numbered from 1."""

    def renumbered(found: re.Match[bytes]) -> bytes:
        return b"%b%d" % (found[1], bisect_left(used, int(found[2])) + 1)

    copy = BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in dict.fromkeys(archive.namelist()):
            content = _DIMENSION.sub(b"", archive.read(name))
            target.writestr(name, _ROW_NUMBER.sub(renumbered, content))
    return copy
