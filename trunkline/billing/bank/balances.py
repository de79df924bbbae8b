"""A statement's entries must add up to its balances, or one of them was lost or misread."""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.money import total


class BalanceStep(NamedTuple):
    """What one row changed, and the balance that it shows after that, if any."""

    line: int
    change: Decimal
    balance: Decimal | None


def require_sum(opening: Decimal, changes: Iterable[Decimal], closing: Decimal, line: int) -> None:
    if (reached := opening + total(changes)) != closing:
        raise _refusal(line, closing, reached)


def require_running(steps: Sequence[BalanceStep]) -> None:
    """The rows may run from the oldest, from the newest, or within a day in any order."""
    breaks = [_breaks(steps), _breaks(steps[::-1])]
    if all(breaks) and not _is_a_chain(steps):
        raise _refusal(*min(breaks, key=len)[0])


def _breaks(steps: Sequence[BalanceStep]) -> list[tuple[int, Decimal, Decimal]]:
    found, reached = [], None
    for line, change, balance in steps:
        reached = None if reached is None else reached + change
        if balance is not None:
            if reached is not None and reached != balance:
                found.append((line, balance, reached))
            reached = balance
    return found


def _is_a_chain(steps: Sequence[BalanceStep]) -> bool:
    """Each row but one starts from the balance that another ends with."""
    shown = [(step.balance, step.change) for step in steps if step.balance is not None]
    starts = Counter(balance - change for balance, change in shown)
    ends = Counter(balance for balance, _change in shown)
    return len(shown) == len(steps) and (starts - ends).total() <= 1


def _refusal(line: int, shown: Decimal, reached: Decimal) -> InvalidInput:
    message = _(
        "Line %(line)s shows a balance of %(shown)s, but the entries lead to %(reached)s."
        " Is one missing or changed?"
    )
    facts = {"shown": formatting.number(shown), "reached": formatting.number(reached)}
    return InvalidInput(message % {"line": line, **facts}, field="file")
