from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from trunkline.accounts.forms.tokens import TokenForm
from trunkline.accounts.operations.tokens import issue_token, revoke_token
from trunkline.accounts.roles import Permission
from trunkline.core import clock
from trunkline.infrastructure.locking import lock
from trunkline.web.pages import Page


@method_decorator(never_cache, name="dispatch")
class ProfilePage(Page):
    permission = Permission.ENTER

    def get(self, request: HttpRequest) -> HttpResponse:
        return self._show(TokenForm())

    @transaction.atomic
    def post(self, request: HttpRequest) -> HttpResponse:
        form = TokenForm(request.POST)
        lock(self.user)
        # Or sending the form again, as a reload does, would make a second token.
        live = self.user.tokens.filter(revoked_at=None).exclude(expires_at__lte=clock.now())
        if form.is_valid() and live.filter(name=form.cleaned_data["name"]).exists():
            form.add_error("name", _("You have a token with this name. It is not made again."))
        if not form.is_valid():
            return self._show(form)
        secret = issue_token(actor=self.user, user=self.user, **form.cleaned_data)
        return self._show(TokenForm(), secret)

    def _show(self, form: TokenForm, secret: str = "") -> HttpResponse:
        tokens = self.user.tokens.filter(revoked_at=None)
        context = {"form": form, "tokens": tokens, "secret": secret}
        return render(self.request, "accounts/profile.html", context)


class RevokeToken(Page):
    permission = Permission.ENTER

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        revoke_token(actor=self.user, token=get_object_or_404(self.user.tokens, pk=pk))
        messages.success(request, _("The token no longer works."))
        return redirect("profile")
