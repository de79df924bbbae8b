from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from trunkline.accounts.languages import choose_language
from trunkline.accounts.models import User


@require_POST
@login_not_required
def switch_language(request: HttpRequest) -> HttpResponse:
    """Before signing in, the choice is kept in a cookie."""
    language, back = request.POST.get("language", ""), request.POST.get("next", "")
    language = language if language in dict(settings.LANGUAGES) else ""
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    response = redirect(back if is_ours else "home")
    if isinstance(request.user, User):
        choose_language(actor=request.user, language=language)
    if language:
        response.set_cookie(
            settings.LANGUAGE_COOKIE_NAME,
            language,
            max_age=settings.LANGUAGE_COOKIE_AGE,
            secure=request.is_secure(),
            httponly=True,
            samesite="Lax",
        )
    else:
        response.delete_cookie(settings.LANGUAGE_COOKIE_NAME)
    return response
