import codecs
import io
import json
import sys
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from trunkline.catalog.calculator import calculate, find_rule
from trunkline.core.errors import InvalidInput, Refusal
from trunkline.core.registry import new_unit_of_work
from trunkline.web.api.errors import error_body
from trunkline.web.api.json import parse_json


class Command(BaseCommand):
    help = (
        'Read JSON Lines such as {"rule": NAME, "input": {...}} on standard input, '
        "and print one answer for each."
    )
    requires_system_checks = ()

    def handle(self, *args: object, **options: object) -> None:
        for line in _as_text(sys.stdin.buffer):
            if line.strip():
                with new_unit_of_work():
                    self.stdout.write(json.dumps(answer(line)))
                self.stdout.flush()


def answer(line: str) -> dict[str, object]:
    try:
        question = parse_json(line)
        if not isinstance(question, dict) or not isinstance(question.get("rule"), str):
            raise InvalidInput(_('Each line must be an object with "rule" and "input".'))
        return calculate(find_rule(question["rule"]), question.get("input", {})).to_json()
    except Refusal as refusal:
        return error_body(refusal)


def _as_text(stream: Any) -> io.TextIOWrapper:
    """UTF-8, or the UTF-16 that Windows tools write."""
    start = stream.peek(2)[:2]
    encoding = "utf-8-sig"
    if start in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        encoding = "utf-16"
    elif b"\0" in start:
        encoding = "utf-16-be" if start.startswith(b"\0") else "utf-16-le"
    return io.TextIOWrapper(stream, encoding=encoding, errors="replace")
