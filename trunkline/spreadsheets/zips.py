"""Files that may come by themselves, or several in a zip."""

import zipfile
import zlib
from collections.abc import Collection, Iterator
from io import BytesIO
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput

MOST_UNPACKED_MEGABYTES = 50
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}


def unpacked(
    content: bytes, most_files: int, leaving_out: Collection[str] = ()
) -> Iterator[tuple[str, bytes]]:
    """Each with its name, in their order. What is no zip, or is a workbook, has an empty name."""
    if not content.startswith(b"PK") or not zipfile.is_zipfile(BytesIO(content)):
        yield "", content
        return
    try:
        archive = zipfile.ZipFile(BytesIO(content))
        if _WORKBOOK_PARTS & set(archive.namelist()):
            yield "", content
            return
        parts = [part for part in archive.infolist() if _is_wanted(part, leaving_out)]
        size = sum(part.file_size for part in parts)
        if len(parts) > most_files or size > MOST_UNPACKED_MEGABYTES * 2**20:
            message = _("A zip may hold %(files)s files, of %(size)s MB together.")
            raise InvalidInput(
                message % {"files": most_files, "size": MOST_UNPACKED_MEGABYTES}, field="file"
            )
        for part in sorted(parts, key=lambda part: part.filename):
            with archive.open(part) as packed:
                yield part.filename, packed.read(part.file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InvalidInput(_("This zip is damaged or has a password."), field="file") from None


def _is_wanted(part: zipfile.ZipInfo, suffixes_left_out: Collection[str]) -> bool:
    path = PurePosixPath(part.filename.lower())
    is_hidden = path.name.startswith(".") or path.name == "thumbs.db"
    return bool(part.file_size) and not is_hidden and path.suffix not in suffixes_left_out
