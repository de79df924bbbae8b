from trunkline.infrastructure.models import Counter


def next_reference(prefix: str, year: int) -> str:
    """The next of PREFIX-YEAR-00001, 00002, ...

    The counter stays locked until the caller's transaction ends, and is rolled back with it,
    so a series has neither duplicates nor gaps.
    """
    return next_references(prefix, year, 1)[0]


def next_references(prefix: str, year: int, count: int) -> list[str]:
    counter, _created = Counter.objects.select_for_update().get_or_create(series=f"{prefix}-{year}")
    numbers = range(counter.last + 1, counter.last + count + 1)
    counter.last += count
    counter.save(update_fields=["last"])
    return [f"{counter.series}-{number:05}" for number in numbers]
