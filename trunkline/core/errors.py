"""The ways in which Trunkline says no. Pages, the API and commands each show them their way."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django_stubs_ext import StrOrPromise


class Guess(NamedTuple):
    """What somebody may have meant, with the answers that would say so, by their dotted paths."""

    label: str
    answers: Mapping[str, str]


class Refusal(Exception):
    """A request that cannot be met, with a message for the person who made it."""

    code = "refused"
    guesses: Sequence[Guess] = ()

    def __init__(self, message: StrOrPromise, *, field: str = "") -> None:
        super().__init__(message)
        self.message = str(message)
        self.field = field

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message

    @property
    def by_field(self) -> dict[str, str]:
        """Messages by dotted field path; the empty path is the request as a whole."""
        return {self.field: self.message}


class InvalidInput(Refusal):
    """Something that was typed or sent is malformed or out of range."""

    code = "invalid_input"


class InvalidFields(InvalidInput):
    """Several faults at once, so that nobody has to mend them one at a time."""

    def __init__(self, problems: dict[str, str]) -> None:
        self.problems = problems
        super().__init__(
            " ".join(f"{field}: {text}" if field else text for field, text in problems.items())
        )

    @property
    def by_field(self) -> dict[str, str]:
        return self.problems


class NotOffered(Refusal):
    """A well-formed request that the offer does not allow, or has no price for."""

    code = "not_offered"


class WrongState(Refusal):
    """A request that is possible in general, but not at this point in a record's life."""

    code = "wrong_state"


class Conflict(Refusal):
    """Someone else changed the thing first."""

    code = "conflict"


class Unavailable(OSError):
    """A server that we need has failed. Unlike a refusal, the same request may work later."""
