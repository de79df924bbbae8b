"""Parts of a detail page that a higher package adds to a lower one's."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Panel:
    """A part of a detail page, added by a higher package.

    `context` gets the page's subject and user, and returns None to leave the panel out.
    """

    template: str
    context: Callable[[Any, Any], dict[str, Any] | None]
