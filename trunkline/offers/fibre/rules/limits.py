from trunkline.catalog.tariff import Tariff


def limit(tariff: Tariff, name: str) -> int:
    """A row of the table of notices and time limits."""
    return tariff.count("limits", name, "value")
