"""Who reads which language: their own choice, or else their browser's."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.conf import settings
from django.db.models import Value
from django.db.models.functions import Coalesce, NullIf
from django.http import FileResponse, HttpRequest
from django.utils import translation
from django.utils.cache import patch_vary_headers

from trunkline.accounts.contacts.models import Contact
from trunkline.accounts.models import Customer, Provider, User


def speak_the_users_language(get_response: Callable[..., Any]) -> Callable[..., Any]:
    def middleware(request: HttpRequest) -> object:
        language = _language_of(request)
        with translation.override(language):
            response = get_response(request)
        if response.streaming and not isinstance(response, FileResponse):
            response.streaming_content = _worded_in(language, iter(response.streaming_content))
        response.headers.setdefault("Content-Language", language)
        patch_vary_headers(response, ["Accept-Language"])
        return response

    return middleware


def choose_language(*, actor: User, language: str) -> None:
    """Empty to follow the browser again."""
    User.objects.filter(pk=actor.pk).update(language=language)


def by_language(addresses: Iterable[str]) -> dict[str, list[str]]:
    """A person's own language goes before that of a company which shares the address."""
    known = dict.fromkeys(addresses, settings.LANGUAGE_CODE)
    for rows in (
        Contact.objects.filter(email__in=known).values_list(
            "email", Coalesce(NullIf("language", Value("")), "customer__language")
        ),
        Provider.objects.filter(escalation_email__in=known).values_list(
            "escalation_email", "language"
        ),
        Provider.objects.filter(email__in=known).values_list("email", "language"),
        Customer.objects.filter(email__in=known).values_list("email", "language"),
    ):
        known |= {address: language for address, language in rows if language}
    for user in User.objects.filter(email__in=known).select_related("customer"):
        company = user.customer.language if user.customer else ""
        known[user.email] = user.language_in_use or company or known[user.email]
    groups = defaultdict(list)
    for address, language in known.items():
        groups[language].append(address)
    return groups


def _language_of(request: HttpRequest) -> str:
    asked_for, user = translation.get_language_from_request(request), request.user
    if not isinstance(user, User):
        return asked_for
    # Noted once a sign-in, for mail. Two browsers at once would otherwise write at every click.
    if request.session.get("language_noted") != asked_for and "Accept-Language" in request.headers:
        request.session["language_noted"] = asked_for
        User.objects.filter(pk=user.pk).update(browser_language=asked_for)
    return user.language or asked_for


def _worded_in(language: str, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A download is written after the request has been answered."""
    while True:
        with translation.override(language):
            chunk = next(chunks, None)
        if chunk is None:
            return
        yield chunk
