"""A refusal that was stored as text, in the language of a later reader.

A refusal is worded where it is raised, so it is looked up among the translations. A text is
translated whole or not at all. Never pass what a person wrote.
"""

import re
from collections import defaultdict
from functools import cache, lru_cache
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import translation
from django.utils.translation import trans_real

from trunkline.core.plurals import FORMS, agreeing

# Only what reads the same in every language: a quotation, a whole number or a code.
_VALUE = re.compile(r"[“„«]\s?([^“„«»”]*?)\s?[”»]|(%\(\w+\)s|\{\w+\}|\b[A-Z\d][A-Z\d/-]*\b)")
_PLACEHOLDER = re.compile(r"%\((\w+)\)s|\{(\w+)\}")
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?]) ")
_MOST_SENTENCES = 12


class _Wording(NamedTuple):
    """A message in one language. `values` are its placeholders, and fixed ones such as "POP"."""

    source: str
    language: str
    values: list[str]


def retranslated(text: str) -> str:
    return _retranslated(text, (translation.get_language() or "en")[:2])


@lru_cache(maxsize=2048)
def _retranslated(text: str, language: str) -> str:
    sentences, done = _BETWEEN_SENTENCES.split(text), []
    if len(sentences) > _MOST_SENTENCES:
        return text
    while sentences:
        # A message may have several sentences, and a text several messages.
        for end in range(len(sentences), 0, -1):
            if found := _translation(" ".join(sentences[:end]), language):
                break
        else:
            return text
        done.append(found)
        del sentences[:end]
    return " ".join(done)


def _translation(text: str, language: str) -> str:
    """Empty unless the text has exactly one."""
    shape, values = _taken_apart(text)
    found = set()
    for wording in _wordings().get(shape, ()):
        if (named := _named(wording, values)) is not None:
            if wording.language == language:
                return text
            found.add(_filled(wording.source, named))
    return found.pop() if len(found) == 1 else ""


def _taken_apart(text: str) -> tuple[str, list[str]]:
    shape = _VALUE.sub(lambda value: "\0" if value[2] else "“\0”", text)
    return shape, [quoted or bare for quoted, bare in _VALUE.findall(text)]


def _named(wording: _Wording, values: list[str]) -> dict[str, str] | None:
    if len(values) != len(wording.values):
        return None
    named: dict[str, str] = {}
    for expected, value in zip(wording.values, values, strict=True):
        if placeholder := _PLACEHOLDER.fullmatch(expected):
            expected = named.setdefault(placeholder[1] or placeholder[2], value)
        if value != expected:
            return None
    return named if named.keys() == _names(wording.source) else None


def _names(template: str) -> set[str]:
    return {percent or braces for percent, braces in _PLACEHOLDER.findall(template)}


def _filled(source: str, named: dict[str, str]) -> str:
    counts = {name: int(value) for name, value in named.items() if re.fullmatch(r"\d{1,9}", value)}
    template = _as_sentence(agreeing(translation.gettext(source), counts))
    return _PLACEHOLDER.sub(lambda each: named[each[1] or each[2]], template)


def _as_sentence(template: str) -> str:
    """A schema's messages get their full stop when they are raised."""
    return template.replace("%%", "%") + ("" if template.endswith((".", "?")) else ".")


@cache
def _wordings() -> dict[str, list[_Wording]]:
    """The catalogues' sentences, by what is left of each without its values."""
    by_shape = defaultdict(list)
    for language in (code for code, _name in settings.LANGUAGES):
        # Italian's catalogue stands in for the list of English messages.
        catalogue: Any = trans_real.translation("it" if language == "en" else language)
        for source, translated in catalogue._catalog.items():
            if isinstance(source, str) and source and "\x04" not in source:
                for text in _in_each_form(source if language == "en" else translated, language):
                    shape, values = _taken_apart(_as_sentence(text))
                    by_shape[shape].append(_Wording(source, language, values))
    return dict(by_shape)


def _in_each_form(template: str, language: str) -> set[str]:
    if not (numbers := [each["number"] for each in FORMS.finditer(template)]):
        return {template}
    with translation.override(language):
        return {agreeing(template, dict.fromkeys(numbers, count)) for count in (1, 2, 5)}
