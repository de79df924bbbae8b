"""The columns of a circuit, for ordering it and for moving it in."""

import re
from collections.abc import Iterable

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from trunkline.imports.answers import Answers
from trunkline.offers.leased_lines.circuits import Circuit, Interface
from trunkline.orders.moving_in.columns import DISTANCE_HEADERS, SPEED_HEADERS, TERM_HEADERS
from trunkline.spreadsheets.cells import FLAG, ChoiceCell
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.numbers import NumberCell

_OTHER_NAMES = {
    "cda-2w": ("cda 2 fili",),
    "cda-4w": ("cda 4 fili",),
    "2m": ("2", "2048k", "e1"),
    "34m": ("34", "e3"),
    "155m": ("155", "stm-1"),
    "622m": ("622", "stm-4"),
    "2.5g": ("2.5", "stm-16"),
}


def _bare(speed: str) -> str:
    return re.sub(r"^cdn|(?<=[kmg])b(it)?(/s|ps|s)?\b", "", speed.lower())


class Speeds(ChoiceCell):
    """A cell with a speed: 2m, CDN 2 Mbit/s, 2 Mbps or plain 2."""

    @classmethod
    def among(cls, values: Iterable[str]) -> "Speeds":
        with translation.override(None):
            labels = {value: str(Circuit(value).label) for value in values}
        return cls(
            {
                value: (label.removeprefix("CDN "), _bare(label), *_OTHER_NAMES.get(value, ()))
                for value, label in labels.items()
            }
        )

    def read(self, text: str, way: str) -> str:
        return super().read(_bare(text), way)


def _end(end: str) -> list[FileColumn]:
    def named(*words: str) -> list[str]:
        return [f"{word}{of} {end}" for word in words for of in ("", " sede")]

    return [
        FileColumn(
            f"exchange_{end.lower()}",
            named("centrale"),
            help=_("Its code or name. With both, the distance is measured."),
        ),
        FileColumn(f"address_{end.lower()}", named("indirizzo"), example="Via del Campione 1"),
        FileColumn(
            f"city_{end.lower()}", [*named("comune", "città"), f"town {end}"], example="Roma"
        ),
        FileColumn(f"contact_{end.lower()}", named("referente")),
        FileColumn(f"colocated_{end.lower()}", named("colocata", "colocazione"), FLAG),
    ]


CIRCUIT = Answers(
    [
        FileColumn(
            "speed",
            (*SPEED_HEADERS, "circuit", "circuito"),
            Speeds.among(Circuit.values),
            required=True,
            may_be_empty=True,
            example="2 Mbit/s",
        ),
        FileColumn(
            "interface",
            ("interfaccia",),
            ChoiceCell(
                {
                    Interface.VOICE_BAND.value: ("Voice band", "banda fonica", "M.1040"),
                    Interface.V28.value: ("V.28",),
                    Interface.V35.value: ("V.35",),
                    Interface.V36.value: ("V.36",),
                    Interface.G704.value: ("G.704",),
                    Interface.G703.value: ("G.703",),
                    Interface.G957.value: ("G.957",),
                }
            ),
        ),
        FileColumn(
            "term",
            TERM_HEADERS,
            ChoiceCell(
                {
                    1: ("1 year", 1, "1 anno", "annuale", 12, "12 mesi", "12 months"),
                    2: ("2 years", 2, "2 anni", "biennale", 24, "24 mesi", "24 months"),
                    3: ("3 years", 3, "3 anni", "triennale", 36, "36 mesi", "36 months"),
                }
            ),
            help=_("One year, if empty."),
        ),
        FileColumn(
            "distance_km", DISTANCE_HEADERS, NumberCell(places=3, units=("km",)), example="173"
        ),
        *_end("A"),
        *_end("B"),
        FileColumn("special_quality", ("qualità speciale",), FLAG),
        FileColumn("premium_repair", ("assurance premium", "riparazione premium"), FLAG),
        FileColumn("premium_availability", ("disponibilità premium",), FLAG),
    ],
    speed="circuit",
    term="term_years",
    **{
        f"{name}_{end}": f"ends.{index}.{name}"
        for index, end in enumerate("ab")
        for name in ("exchange", "address", "city", "contact", "colocated")
    },
)
