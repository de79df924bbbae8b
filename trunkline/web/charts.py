"""Charts as geometry for an SVG template, so that a page and a PDF show the same picture."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import ceil
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from trunkline.core import formatting
from trunkline.core.money import ZERO, round_half_up, trimmed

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


class Curve(NamedTuple):
    """Values at equal steps. The curve has a gap where one is None."""

    label: StrOrPromise
    colour: str
    values: Sequence[Decimal | None]


@dataclass(frozen=True)
class LineChart:
    """A chart of curves, drawn as SVG. The `labels` share its width equally."""

    title: StrOrPromise
    labels: Sequence[str]
    curves: Sequence[Curve]

    LEFT, RIGHT, TOP, BOTTOM = 56, 720, 10, 170

    @cached_property
    def highest(self) -> Decimal:
        return max((value or ZERO for curve in self.curves for value in curve.values), default=ZERO)

    @cached_property
    def _step(self) -> Decimal:
        """Between level lines: a round number, of which five or fewer reach the highest value."""
        least = (self.highest or Decimal(1)) / 5
        steps = (Decimal(digit).scaleb(least.adjusted()) for digit in (1, 2, 5, 10))
        return next(step for step in steps if step >= least)

    @cached_property
    def _steps(self) -> int:
        return ceil(self.highest / self._step) or 1

    def _y(self, value: Decimal) -> int:
        return self.BOTTOM - round(value * (self.BOTTOM - self.TOP) / (self._step * self._steps))

    @property
    def levels(self) -> list[tuple[str, int]]:
        values = (trimmed(self._step * count) for count in range(self._steps + 1))
        return [(formatting.number(value), self._y(value)) for value in values]

    @property
    def ticks(self) -> list[tuple[str, int]]:
        slot = (self.RIGHT - self.LEFT) / len(self.labels)
        placed = [(text, round(self.LEFT + slot * (n + 0.5))) for n, text in enumerate(self.labels)]
        return placed[:: -(-len(placed) // 16)]

    @property
    def paths(self) -> Iterator[tuple[str, str]]:
        """Each curve's colour and SVG path. A value between two gaps is a dot."""
        for curve in self.curves:
            slot, parts, is_drawing = (self.RIGHT - self.LEFT) / len(curve.values), [], False
            for place, value in enumerate(curve.values):
                if value is not None:
                    point = f"{self.LEFT + slot * (place + 0.5):.1f} {self._y(value)}"
                    parts.append(f"L{point}" if is_drawing else f"M{point}h1")
                is_drawing = value is not None
            yield curve.colour, "".join(parts)
