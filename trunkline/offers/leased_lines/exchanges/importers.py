from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import InvalidFields
from trunkline.core.money import round_half_up, trimmed
from trunkline.imports.records import IS_ACTIVE, ListImporter, SetupStep
from trunkline.offers.leased_lines.models import Exchange
from trunkline.offers.leased_lines.product_keys import OFFER_KEY
from trunkline.orders.plans import Json
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.numbers import POINT, NumberCell


class _Degrees(NumberCell):
    """No angle runs into thousands, so the mark in 45,464 is a decimal one."""

    convention = ""

    def ways(self, text: str) -> tuple[()]:
        return ()

    def read(self, text: str, way: str) -> object:  # type: ignore[override]
        exact = super().read(text.replace(",", ".") if "," in text else text, POINT)
        return trimmed(round_half_up(exact, 6))


_DEGREES = _Degrees(places=15, units=("°",), may_be_negative=True)


class Exchanges(ListImporter):
    key = "exchanges"
    title = _("Exchanges")
    model, list_name = Exchange, "exchange-list"
    need = SetupStep(
        OFFER_KEY,
        _("List your exchanges"),
        _("Without them, staff confirm each distance that a customer types."),
    )
    columns = (
        FileColumn(
            "code",
            ("id", "codice", "codice centrale", "sigla", "kod"),
            required=True,
            example="MI-01",
        ),
        FileColumn(
            "name",
            ("nome", "centrale", "denominazione", "nom", "nazwa"),
            required=True,
            example="Milano Centro",
        ),
        FileColumn(
            "latitude",
            ("lat", "latitudine", "szerokość"),
            _DEGREES,
            required=True,
            help=_("In decimal degrees."),
            example="45.4642",
        ),
        FileColumn(
            "longitude",
            ("lon", "lng", "long", "longitudine", "długość"),
            _DEGREES,
            required=True,
            example="9.19",
        ),
        IS_ACTIVE,
    )


class ExchangeNames:
    """A provider's exchanges, by code or by a name that only one has."""

    def __init__(self, provider_id: int) -> None:
        self.exchanges = list(Exchange.objects.filter(provider=provider_id))
        self._codes: dict[str, str] = {}
        for each in self.exchanges:
            name = each.name.casefold()
            self._codes[name] = "" if name in self._codes else each.code
        self._codes |= {each.code.casefold(): each.code for each in self.exchanges}

    def resolved(self, values: Json) -> Json:
        named = [name for name in ("exchange_a", "exchange_b") if name in values]
        codes = {name: self._codes.get(values[name].casefold()) for name in named}
        if unknown := [name for name, code in codes.items() if not code]:
            message = _("The provider has no such exchange, or several of this name.")
            raise InvalidFields(dict.fromkeys(unknown, str(message)))
        return values | codes
