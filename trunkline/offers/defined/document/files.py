"""An offer's file as text, however an editor saved it."""

from typing import IO

from trunkline.offers.defined.document.yaml_text import LARGEST_DOCUMENT, too_large
from trunkline.spreadsheets.encodings import decoded

# A character takes up to four.
_MOST_BYTES = 4 * LARGEST_DOCUMENT


def read_document_file(file: IO[bytes]) -> str:
    content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise too_large()
    return decoded(content, "en")
