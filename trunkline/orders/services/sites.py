from collections.abc import Iterator

MOST_LETTERS = 400


def site_of(specification: object) -> str:
    """Where a service is: each part of its specification with a `city`, and its street if any."""
    return " – ".join(dict.fromkeys(_places(specification)))[:MOST_LETTERS]


def _places(part: object) -> Iterator[str]:
    if isinstance(part, dict):
        if isinstance(city := part.get("city"), str) and city:
            street = part.get("address") or part.get("street")
            yield f"{city}, {street}" if street and isinstance(street, str) else city
        # Sorted, since PostgreSQL and SQLite give the keys in different orders.
        part = [part[key] for key in sorted(part)]
    for inner in part if isinstance(part, list) else ():
        yield from _places(inner)
