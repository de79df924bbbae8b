from django.conf import settings
from django.utils import translation


def active_language() -> str:
    return (translation.get_language() or settings.LANGUAGE_CODE)[:2]


def language_choices() -> list[tuple[str, str]]:
    return list(settings.LANGUAGES)
