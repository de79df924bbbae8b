"""What the steps measure, and the table that is made of it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple


class Figure(NamedTuple):
    """Its target is `limit` times its baseline, which is the smallest size's figure if None."""

    work: str
    value: float
    unit: str
    baseline: float | None
    limit: float | None = None
    profile: str = ""


def table(by_services: Mapping[int, Sequence[Figure]]) -> Iterator[str]:
    """Markdown, with each figure's baseline in brackets. Targets are for the largest size."""
    sizes = [f"{services:,} services" for services in by_services]
    yield _row("Work", *sizes, "× baseline", "Target", "Profile")
    yield _row(*["---"] * (len(sizes) + 4))
    for figures in zip(*by_services.values(), strict=True):
        last = figures[-1]
        baseline = figures[0].value if last.baseline is None else last.baseline
        ratio = f"{last.value / baseline:.2f}" if baseline else ""
        target = ""
        if last.limit is not None:
            verdict = "met" if last.value <= last.limit * baseline else "**missed**"
            target = f"{last.limit if baseline else 0:g}, {verdict}"
        yield _row(last.work, *map(cell, figures), ratio, target, last.profile)


def cell(figure: Figure) -> str:
    ours = f"{_rounded(figure.value)} {figure.unit}".strip()
    return f"{ours} ({_rounded(figure.baseline)})" if figure.baseline else ours


def _rounded(number: float) -> str:
    return f"{number:.1f}" if 0 < number < 10 and isinstance(number, float) else f"{number:,.0f}"


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"
