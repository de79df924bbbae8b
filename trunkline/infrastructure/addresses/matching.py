"""Finding a typed address in a list. A match is certain, or else it is only proposed."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from rapidfuzz import fuzz, process

from trunkline.infrastructure.addresses.spelling import Street, postcode_of, street_of, town_of

T = TypeVar("T")
MOST_PROPOSED = 5
# Out of 100: how alike two names must be for one to be proposed for the other.
_ALIKE = 75
_POSTCODE = re.compile(r"(?<![\w/-])(\d{5}|\d\d-\d{3}|[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2})(?![\w/-])")
_SHORT_POSTCODE = re.compile(r"(?<=[,;] )(\d{4})(?= [^\W\d])")


class StreetAddress(NamedTuple):
    """A street with its house number, a postcode and a town. Any may be empty."""

    street: str = ""
    postcode: str = ""
    city: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.street, f"{self.postcode} {self.city}".strip()]))

    @classmethod
    def from_line(cls, line: str) -> "StreetAddress":
        """The town stands beside the postcode or, without one, after the last comma."""
        code = _POSTCODE.search(line) or _SHORT_POSTCODE.search(line)
        sides = (line[: code.start()], line[code.end() :]) if code else (line, "")
        before, after = (_parts(side) for side in sides)
        postcode = code[0] if code else ""
        if after and not any(map(str.isdigit, after[0])):
            return cls(", ".join(before or after[1:]), postcode, after[0])
        parts = [*before, *after]
        for end in (-1, 0):
            rest = parts[:-1] if end else parts[1:]
            if rest and not any(map(str.isdigit, parts[end])) and not "".join(rest).isdecimal():
                return cls(", ".join(rest), postcode, parts[end])
        return cls(", ".join(parts), postcode)


def _parts(text: str) -> list[str]:
    return [part for each in re.split(r"[,;\t]| - ", text) if (part := each.strip())]


@dataclass(frozen=True)
class AddressMatch(Generic[T]):
    """The one entry that is `found`, or else those that the typed address may mean."""

    found: T | None = None
    proposed: tuple[T, ...] = ()


def towns_like(town: str, towns: Collection[str]) -> list[str]:
    """Of towns as `town_of` spells them: this one if it is there, or else those much like it."""
    if not town or town in towns:
        return [town] if town else []
    alike = process.extract(town, list(towns), scorer=fuzz.token_set_ratio, score_cutoff=_ALIKE)
    return [name for name, _score, _index in alike]


class AddressList(Generic[T]):
    """Addresses, each with the entry that it stands for."""

    def __init__(self, entries: Iterable[tuple[StreetAddress, T]]) -> None:
        self._everywhere = _Area[T]()
        self._by_postcode: dict[str, _Area[T]] = defaultdict(_Area)
        self._by_town: dict[str, _Area[T]] = defaultdict(_Area)
        for address, entry in entries:
            for area in (
                self._everywhere,
                self._by_postcode[postcode_of(address.postcode)],
                self._by_town[town_of(address.city)],
            ):
                area.entries.append((address, entry))

    def match(self, typed: StreetAddress) -> AddressMatch[T]:
        """Certain only if street and number are one entry's, and so is its postcode or its town.

        Neither of those two may differ from the entry's.
        """
        street, areas = street_of(typed.street), self._areas_of(typed)
        if not street.words:
            return AddressMatch()
        same = [pair for area in areas for pair in area.by_street.get(street, ())]
        agreeing = list(dict.fromkeys(pair for pair in same if _is_same_place(typed, pair[0])))
        # Two entries may differ only in what the spelling sets aside.
        agreeing = [pair for pair in agreeing if pair[0] == typed] or agreeing
        if len(agreeing) == 1:
            return AddressMatch(agreeing[0][1])
        likely = [*agreeing, *same, *(pair for area in areas for pair in area.like(street))]
        proposed = dict.fromkeys(entry for _address, entry in likely)
        return AddressMatch(proposed=tuple(proposed)[:MOST_PROPOSED])

    def _areas_of(self, typed: StreetAddress) -> "list[_Area[T]]":
        postcode, town = postcode_of(typed.postcode), town_of(typed.city)
        if not (postcode or town):
            return [self._everywhere]
        coded = [self._by_postcode[postcode]] if postcode and postcode in self._by_postcode else []
        return [*coded, *(self._by_town[each] for each in towns_like(town, self._by_town))]


def _is_same_place(typed: StreetAddress, listed: StreetAddress) -> bool:
    postcodes = postcode_of(typed.postcode), postcode_of(listed.postcode)
    towns = town_of(typed.city), town_of(listed.city)
    compared = [ours == theirs for ours, theirs in (postcodes, towns) if ours and theirs]
    return bool(compared) and all(compared)


class _Area(Generic[T]):
    """The entries of one postcode or town. Its streets are read when it is first searched."""

    def __init__(self) -> None:
        self.entries: list[tuple[StreetAddress, T]] = []

    @cached_property
    def by_street(self) -> dict[Street, list[tuple[StreetAddress, T]]]:
        found = defaultdict(list)
        for pair in self.entries:
            found[street_of(pair[0].street)].append(pair)
        return found

    @cached_property
    def _by_name(self) -> dict[str, list[Street]]:
        found = defaultdict(list)
        for street in self.by_street:
            found[street.name].append(street)
        return found

    def like(self, typed: Street) -> list[tuple[StreetAddress, T]]:
        """The most alike first. A neighbour's house is another address, and is not proposed."""
        names = process.extract(
            typed.name, list(self._by_name), scorer=fuzz.token_set_ratio, score_cutoff=_ALIKE
        )
        return [
            pair
            for name, _score, _index in names
            for street in self._by_name[name]
            if street.house == typed.house or not (street.house and typed.house)
            for pair in self.by_street[street]
        ]
