"""What a part's form is made of. Each control turns a stored value into fields, and back."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from itertools import groupby
from typing import Any, ClassVar

from django import forms
from django.conf import settings
from django.utils.dates import WEEKDAYS as WEEKDAY_NAMES
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.core.errors import InvalidInput
from trunkline.offers.defined.document.faults import Place
from trunkline.offers.defined.document.fields import LONGEST_TEXT
from trunkline.offers.defined.document.hours import WEEKDAYS, read_hours
from trunkline.offers.defined.document.yaml_text import LARGEST_DOCUMENT, Tree
from trunkline.offers.defined.editor.cells import as_pasted, pasted_cells
from trunkline.offers.defined.editor.trees import (
    as_labelled,
    as_list,
    as_mapping,
    as_text,
    is_true,
    languages_of,
    value_at,
)
from trunkline.spreadsheets.cells import FLAG
from trunkline.web import typed_numbers

Fields = dict[str, forms.Field]
Typed = Mapping[str, Any]
Options = Iterable[tuple[str, StrOrPromise]]
# Joins a field's name to the language of its translation.
IN_LANGUAGE = "__in_"


@dataclass(frozen=True)
class Spot:
    """The `part` that a form edits, and its place in the draft's `tree`."""

    tree: Tree
    place: Place
    part: Tree

    @property
    def languages(self) -> list[str]:
        return languages_of(self.tree)

    @property
    def product(self) -> Tree:
        return as_mapping(value_at(self.tree, self.place[:2]))


@dataclass(frozen=True)
class Control:
    """A line of text. One that `is_rare` is folded away; `only_for` names types of question."""

    name: str
    label: StrOrPromise
    help: StrOrPromise = ""
    _: KW_ONLY
    required: bool = False
    default: str = ""
    is_rare: bool = False
    only_for: str = ""

    template: ClassVar[str] = "defined/editor/_control.html"
    is_wide: ClassVar[bool] = False

    def fields(self, spot: Spot) -> Fields:
        initial = as_text(self.stored(spot))
        return {self.name: forms.CharField(initial=initial, **self.wording)}

    def values(self, typed: Typed, spot: Spot) -> Tree:
        """What the part then holds. None leaves a value out."""
        value = self.read(typed, spot) or None
        return {self.name: None if value == self.default and self.name not in spot.part else value}

    def read(self, typed: Typed, spot: Spot) -> Any:
        return typed.get(self.name)

    def stored(self, spot: Spot) -> Any:
        return spot.part.get(self.name) or self.default

    def shown(self, spot: Spot) -> str:
        return as_text(self.stored(spot))

    @property
    def wording(self) -> dict[str, Any]:
        return {"label": self.label, "help_text": self.help, "required": self.required}


def plain_number(text: str, field: str) -> str:
    """A lone number, percentage or duration as a document writes it. Any other text stays."""
    found = re.fullmatch(r"(-?[0-9][0-9., \u00a0\u202f]*?)\s*(%|h|min)?", text)
    try:
        return typed_numbers.in_plain_form(found[1]) + (found[2] or "") if found else text
    except typed_numbers.AmbiguousNumber:
        message = _("This can be read in two ways. Leave out the thousands separator.")
        raise InvalidInput(message, field=field) from None


class NumberControl(Control):
    """A figure, or a question's default, which may be one."""

    def read(self, typed: Typed, spot: Spot) -> str:
        text, kind = typed.get(self.name, ""), typed.get("type", "number")
        if not text or text == self.stored(spot):
            return str(text)
        if kind == "flag":
            return str(FLAG.read(text, "")).lower()
        return plain_number(text, self.name) if kind == "number" else str(text)


class FlagControl(Control):
    def fields(self, spot: Spot) -> Fields:
        return {self.name: forms.BooleanField(initial=is_true(self.stored(spot)), **self.wording)}

    def values(self, typed: Typed, spot: Spot) -> Tree:
        is_ticked = bool(typed.get(self.name))
        if is_ticked == is_true(self.stored(spot)):
            return {}
        return {self.name: None if is_ticked == is_true(self.default) else str(is_ticked).lower()}

    def shown(self, spot: Spot) -> str:
        return _("yes") if is_true(self.stored(spot)) else _("no")


@dataclass(frozen=True, kw_only=True)
class MenuControl(Control):
    options: Mapping[str, StrOrPromise] | Callable[[Spot], Options]

    def menu(self, spot: Spot) -> dict[str, StrOrPromise]:
        """What is stored stays on offer, so that opening a form loses nothing."""
        menu = dict(self.options(spot) if callable(self.options) else self.options)
        stored = as_list(self.stored(spot)) or [self.stored(spot)]
        return menu | {text: text for text in map(as_text, stored) if text and text not in menu}

    def fields(self, spot: Spot) -> Fields:
        blank = {} if self.default else {"": _("Choose…") if self.required else "—"}
        choices, initial = blank | self.menu(spot), as_text(self.stored(spot))
        return {self.name: forms.ChoiceField(choices=choices, initial=initial, **self.wording)}

    def shown(self, spot: Spot) -> str:
        menu, stored = self.menu(spot), as_list(self.stored(spot)) or [self.stored(spot)]
        return ", ".join(str(menu[text]) for text in map(as_text, stored) if text)


class SeveralControl(MenuControl):
    def fields(self, spot: Spot) -> Fields:
        field = forms.MultipleChoiceField(
            choices=self.menu(spot),
            initial=self.chosen(spot),
            widget=forms.CheckboxSelectMultiple,
            **self.wording,
        )
        return {self.name: field}

    def chosen(self, spot: Spot) -> list[str]:
        return [*map(as_text, as_list(self.stored(spot)))] or self.default.split()

    def read(self, typed: Typed, spot: Spot) -> Any:
        """Those that were there keep their order."""
        ticked = typed.get(self.name, [])
        return list(dict.fromkeys([*(n for n in self.chosen(spot) if n in ticked), *ticked]))


class ListControl(Control):
    def read(self, typed: Typed, spot: Spot) -> list[str]:
        return re.findall(r"[^\s,;]+", typed.get(self.name, ""))


def language_name(code: str) -> str:
    return str(dict(settings.LANGUAGES)[code])


def texts_of(words: object, languages: list[str]) -> dict[str, str]:
    """By language. One text for all stands under the first."""
    if isinstance(words, dict):
        return {code: as_text(words.get(code)) for code in languages}
    return dict.fromkeys(languages, "") | {languages[0]: as_text(words)}


def words_from(texts: Mapping[str, str], before: object) -> object:
    """Texts in languages that the form did not show are kept."""
    merged = {code: text for code, text in (as_mapping(before) | dict(texts)).items() if text}
    is_plain = list(merged) == list(texts)[:1] and merged != before
    return next(iter(merged.values())) if is_plain else merged or ""


def in_all_languages(words: object) -> str:
    return " / ".join(dict.fromkeys(map(as_text, as_mapping(words).values()))) or as_text(words)


class WordsControl(Control):
    """A text that customers read, in each of the offer's languages."""

    def fields(self, spot: Spot) -> Fields:
        (_main, text), *others = texts_of(self.stored(spot), spot.languages).items()
        wording = self.wording | {"required": self.required and not any(t for _code, t in others)}
        fields: Fields = {
            self.name: forms.CharField(initial=text, max_length=LONGEST_TEXT, **wording)
        }
        for code, text in others:
            fields[f"{self.name}{IN_LANGUAGE}{code}"] = forms.CharField(
                label=f"{self.label} ({language_name(code)})", initial=text, required=False
            )
        return fields

    def read(self, typed: Typed, spot: Spot) -> object:
        main, *others = spot.languages
        texts = {code: typed.get(f"{self.name}{IN_LANGUAGE}{code}", "") for code in others}
        return words_from({main: typed.get(self.name, "")} | texts, self.stored(spot))

    def shown(self, spot: Spot) -> str:
        return in_all_languages(self.stored(spot))


def grid_field(rows: Iterable[list[str]], headings: Iterable[str] = (), **wording: Any) -> Any:
    """One field however many cells it has. The page shows it as a grid."""
    attributes = {"data-grid": "\t".join(headings), "rows": 8, "wrap": "off", "spellcheck": "false"}
    return forms.CharField(
        initial=as_pasted(rows),
        widget=forms.Textarea(attributes),
        strip=False,
        max_length=LARGEST_DOCUMENT,
        **wording,
    )


class ChoicesControl(Control):
    """A row for each choice, with what it is shown as in each language."""

    template = "defined/editor/_grid.html"
    is_wide = True

    def fields(self, spot: Spot) -> Fields:
        languages, choices = spot.languages, as_labelled(self.stored(spot))
        headings = [
            _("Shown as (%(language)s)") % {"language": language_name(c)} for c in languages
        ]
        rows = ([key, *texts_of(words, languages).values()] for key, words in choices.items())
        return {self.name: grid_field(rows, [_("Choice"), *headings], **self.wording)}

    def read(self, typed: Typed, spot: Spot) -> object:
        before, choices = as_labelled(self.stored(spot)), {}
        for key, *labels in pasted_cells(typed.get(self.name, "")):
            key = (
                key if key in before else plain_number(key or next(filter(None, labels)), self.name)
            )
            if key in choices:
                raise InvalidInput(_("“%(name)s” stands here twice.") % {"name": key[:60]})
            texts = dict.fromkeys(spot.languages, "") | dict(
                zip(spot.languages, labels, strict=False)
            )
            choices[key] = words_from(texts, before.get(key))
        return choices if any(choices.values()) else list(choices)

    def shown(self, spot: Spot) -> str:
        choices = as_labelled(self.stored(spot)).items()
        return ", ".join(f"{k} ({in_all_languages(words)})" if words else k for k, words in choices)


def _week_of(text: str) -> tuple[list[str], bool]:
    """Each weekday's times, and whether holidays count too."""
    try:
        hours = read_hours(text)
    except ValueError:
        return [""] * len(WEEKDAYS), False
    minutes = (
        [
            [int(time.total_seconds()) // 60 for time in span]
            for span in hours.by_weekday.get(day, ())
        ]
        for day in range(len(WEEKDAYS))
    )
    week = [
        " ".join("-".join(f"{m // 60:02}:{m % 60:02}" for m in span) for span in spans)
        for spans in minutes
    ]
    return week, hours.on_holidays


def _hours_from(week: list[str], on_holidays: bool) -> str:
    parts = []
    for times, alike in groupby(zip(WEEKDAYS, week, strict=True), lambda pair: pair[1]):
        days = [day for day, _times in alike]
        if times:
            span = "-".join(dict.fromkeys([days[0], days[-1]]))
            parts.append(f"{span} {times}".removesuffix(" 00:00-24:00"))
    return ", ".join(parts + ["holidays too"] * on_holidays)


class HoursControl(Control):
    """A box for each weekday's times."""

    template = "defined/editor/_week.html"
    is_wide = True

    def fields(self, spot: Spot) -> Fields:
        week, on_holidays = _week_of(as_text(self.stored(spot)))
        fields: Fields = {
            f"{self.name}__{day}": self.day_field(capfirst(WEEKDAY_NAMES[number]), week[number])
            for number, day in enumerate(WEEKDAYS)
        }
        fields[f"{self.name}__holidays"] = forms.BooleanField(
            label=_("Also on public holidays"), initial=on_holidays, required=False
        )
        return fields

    def day_field(self, label: Any, times: str) -> forms.Field:
        return forms.CharField(label=label, initial=times, required=False, max_length=60)

    def times(self, typed: Any, before: str) -> str:
        return " ".join(re.sub(r"[,;]", " ", typed or "").replace(".", ":").split())

    def values(self, typed: Typed, spot: Spot) -> Tree:
        stored = as_text(self.stored(spot))
        before, holidays = _week_of(stored), bool(typed.get(f"{self.name}__holidays"))
        days = zip(WEEKDAYS, before[0], strict=True)
        week = [self.times(typed.get(f"{self.name}__{day}"), times) for day, times in days]
        text = stored if (week, holidays) == before else _hours_from(week, holidays)
        if not any(week):
            raise InvalidInput(_("Give at least one hour a week") + ".")
        return {self.name: text}


class WeekdaysControl(HoursControl):
    """A tick for each weekday."""

    def day_field(self, label: Any, times: str) -> forms.Field:
        return forms.BooleanField(label=label, initial=bool(times), required=False)

    def times(self, typed: Any, before: str) -> str:
        return (before or "00:00-24:00") if typed else ""
