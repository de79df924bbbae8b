"""Bar charts as geometry for an SVG template, so that a page and a PDF show the same picture."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from trunkline.core import formatting
from trunkline.core.money import round_half_up

WIDTH, BASELINE, TALLEST = 396, 130, 110
BLUE, ORANGE, GREY, RED = "#2f80d1", "#e8590c", "#7c8798", "#d63939"
MOST_LABELS, DIGIT_WIDTH = 12, 7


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
    shows_label: bool
    shows_total: bool


@dataclass(frozen=True)
class BarChart:
    """A chart of bars, drawn as SVG.

    The series are stacked, and each bar is topped by its total in whole numbers.

    Of many bars, only some are labelled and only the tallest is topped. `marks` are level lines.
    """

    title: StrOrPromise
    labels: Sequence[str]
    series: Sequence[Series]
    marks: Sequence[Decimal] = ()

    @property
    def _columns(self) -> list[tuple[Decimal | int, ...]]:
        return list(zip(*(series.values for series in self.series), strict=True))

    @property
    def _scale(self) -> Decimal:
        return Decimal(TALLEST) / (max([*map(sum, self._columns), *self.marks]) or 1)

    @property
    def levels(self) -> list[tuple[str, int]]:
        return [
            (formatting.number(mark), BASELINE - int(mark * self._scale)) for mark in self.marks
        ]

    @property
    def bars(self) -> Iterator[Bar]:
        columns, scale = self._columns, self._scale
        slot, every = WIDTH // len(self.labels), -(-len(self.labels) // MOST_LABELS)
        tallest = columns.index(max(columns, key=sum))
        for index, (label, values) in enumerate(zip(self.labels, columns, strict=True)):
            top, blocks = BASELINE, []
            for series, value in zip(self.series, values, strict=True):
                if height := max(int(value * scale), 1 if value else 0):
                    top -= height
                    blocks.append(Block(top, height, series.colour))
            total = formatting.number(round_half_up(sum(values), 0)) if blocks else ""
            x = index * slot
            has_room = every == 1 and len(total) * DIGIT_WIDTH <= slot
            shown = index % every == 0, has_room or index == tallest
            yield Bar(
                label, total, x + slot // 5, x + slot // 2, slot * 3 // 5, top - 4, blocks, *shown
            )
