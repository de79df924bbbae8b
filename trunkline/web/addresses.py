"""Django's `reverse` without its search through the patterns, for the links of menus and lists.

`reverse` takes five times the CPU: 1.5 ms for a page's 100 links (`./dev bench libraries`).
"""

import re
from functools import cache

from django.urls import get_script_prefix, reverse

_STAND_IN = "8086808680868086"
_NEEDS_NO_QUOTING = re.compile(r"[A-Z0-9-]+")


def address(url_name: str, key: object = None) -> str:
    """`key` is the one argument, if the pattern has any."""
    if key is None:
        return _reversed(get_script_prefix(), url_name)
    if not _NEEDS_NO_QUOTING.fullmatch(str(key)):
        return reverse(url_name, args=[key])
    return _reversed(get_script_prefix(), url_name, _STAND_IN).replace(_STAND_IN, str(key))


@cache
def _reversed(script_prefix: str, url_name: str, *arguments: str) -> str:
    return reverse(url_name, args=arguments)
