from trunkline.core.models import Counter


def next_reference(prefix: str, year: int) -> str:
    """The next of PREFIX-YEAR-00001, 00002, ...

    The counter stays locked until the caller's transaction ends, and is rolled back with it,
    so a series has neither duplicates nor gaps.
    """
    counter, _created = Counter.objects.select_for_update().get_or_create(series=f"{prefix}-{year}")
    counter.last += 1
    counter.save(update_fields=["last"])
    return f"{counter.series}-{counter.last:05}"
