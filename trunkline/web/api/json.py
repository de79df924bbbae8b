import json
from decimal import Decimal
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.parsers import JSONParser

from trunkline.core.errors import InvalidInput

MAX_JSON_BYTES = 2_000_000


def parse_json(text: str | bytes) -> object:
    """Numbers with a fraction become Decimal, so no amount ever passes through a float."""
    if len(text) > MAX_JSON_BYTES:
        raise InvalidInput(
            _("JSON input is limited to %(mb)s MB.") % {"mb": MAX_JSON_BYTES // 10**6}
        )
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=str)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InvalidInput(_("This is not valid JSON: %(reason)s.") % {"reason": error}) from None


class ExactJSONParser(JSONParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        return parse_json(stream.read(MAX_JSON_BYTES + 1))
