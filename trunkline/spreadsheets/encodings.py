"""Which encoding a text file has."""

import codecs

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = dict.fromkeys(
    ("cp1252", "iso8859-15", "mac-roman", "cp850"), "àâçéèêëîïìôòœùûüÿæñáíóúäöß"
)
_POLISH = dict.fromkeys(("cp1250", "iso8859-2", "cp852"), "ąćęłńóśźżéäöü")
_SIGNS = "\xa0’‘“”„«»–—…°€§×®™•"


def encoding_of(start: bytes, language: str) -> str:
    """From the file's first bytes. An old code page is known by the letters that it yields."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return _code_page(start, language)
    return "utf-8"


def decoded(content: bytes, language: str) -> str:
    encoding = encoding_of(content, language)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        raise unreadable() from None


def unreadable() -> InvalidInput:
    return InvalidInput(
        _("The file's encoding is unclear. Save it as CSV UTF-8, or as xlsx."), field="file"
    )


def _code_page(content: bytes, language: str) -> str:
    """The same bytes can be letters in two code pages. Then the language decides."""
    candidates = _POLISH | _WESTERN if language == "pl" else _WESTERN | _POLISH
    beyond_ascii = bytes(byte for byte in set(content) if byte > 127)
    for encoding, letters in candidates.items():
        if set(beyond_ascii.decode(encoding, "replace").lower()) <= set(letters + _SIGNS):
            return encoding
    raise unreadable()
