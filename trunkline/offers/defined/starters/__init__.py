"""Offers of invented carriers, to start from. They are only data."""

from pathlib import Path

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput

_FOLDER = Path(__file__).parent


def starter_keys() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml"))


def starter_text(key: str) -> str:
    if key not in starter_keys():
        message = _("There is no such starter. There are: %(known)s.")
        raise InvalidInput(message % {"known": ", ".join(starter_keys())}, field="starter")
    return (_FOLDER / f"{key}.yaml").read_text(encoding="utf-8")
