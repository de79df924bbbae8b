"""Bar charts as geometry for an SVG template, so that a page and a PDF show the same picture."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from trunkline.core import formatting
from trunkline.core.money import round_half_up

WIDTH, BASELINE, TALLEST = 396, 130, 110


class Series(NamedTuple):
    label: StrOrPromise
    colour: str
    values: Sequence[Decimal | int]


class Block(NamedTuple):
    y: int
    height: int
    colour: str


class Bar(NamedTuple):
    label: str
    total: str
    x: int
    middle: int
    width: int
    top: int
    blocks: list[Block]


@dataclass(frozen=True)
class BarChart:
    """The series are stacked, and each bar is topped by its total in whole numbers."""

    title: StrOrPromise
    labels: Sequence[str]
    series: Sequence[Series]

    @property
    def bars(self) -> Iterator[Bar]:
        columns = list(zip(*(series.values for series in self.series), strict=True))
        scale = Decimal(TALLEST) / (max(map(sum, columns)) or 1)
        slot = WIDTH // len(self.labels)
        for index, (label, values) in enumerate(zip(self.labels, columns, strict=True)):
            top, blocks = BASELINE, []
            for series, value in zip(self.series, values, strict=True):
                if height := max(int(value * scale), 1 if value else 0):
                    top -= height
                    blocks.append(Block(top, height, series.colour))
            total = formatting.number(round_half_up(sum(values), 0)) if blocks else ""
            x = index * slot
            yield Bar(label, total, x + slot // 5, x + slot // 2, slot * 3 // 5, top - 4, blocks)
