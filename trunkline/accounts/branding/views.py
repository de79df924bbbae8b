from functools import cached_property
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, re_path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from trunkline.accounts.branding.colours import Shades
from trunkline.accounts.branding.forms import LogoForm
from trunkline.accounts.branding.operations import set_logo
from trunkline.accounts.branding.queries import sellers_to
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.infrastructure.pictures import picture_named
from trunkline.web.pages import FormPage, Page

# What these two serve is in their address. The sign-in page and mail show them to strangers.
_kept_for_a_week = cache_control(public=True, max_age=7 * 86_400)


@login_not_required
@require_safe
@_kept_for_a_week
def logo(request: HttpRequest, name: str) -> HttpResponse:
    if content := picture_named(name):
        return HttpResponse(content, content_type="image/png")
    raise Http404


@login_not_required
@require_safe
@_kept_for_a_week
def colours(request: HttpRequest, colour: str) -> HttpResponse:
    """A file of its own, since the content security policy allows no styles in a page."""
    ink, glow, _tint = Shades.of(colour)
    rules = f"--tblr-primary: {ink}; --tblr-link-color: light-dark({ink}, {glow});"
    sheet = f":root, [data-bs-theme] {{ --brand: #{colour}; {rules} }}\n"
    return HttpResponse(sheet, content_type="text/css")


class LogoPage(FormPage):
    permission = Permission.ADMINISTER
    title = _("Logo")

    @cached_property
    def provider(self) -> Provider:
        return get_object_or_404(Provider.visible_to(self.user), pk=self.kwargs["pk"])

    def get_form(self, **submitted: Any) -> LogoForm:
        form = LogoForm(**submitted)
        if not self.provider.logo:
            form.fields["file"].required = True
            form.fields["remove"].widget = form.fields["remove"].hidden_widget()
        return form

    def perform(self, form: LogoForm) -> str:
        set_logo(actor=self.user, provider=self.provider, file=form.cleaned_data["file"])
        return self.provider.get_absolute_url()


class TermsOfSalePage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest) -> HttpResponse:
        sellers = sellers_to(self.user).exclude(terms_of_sale="")
        return render(request, "accounts/terms_of_sale.html", {"sellers": sellers})


urlpatterns = [
    re_path(r"^brand/(?P<name>[0-9a-f]{20})\.png$", logo, name="brand-logo"),
    re_path(r"^brand/(?P<colour>[0-9a-f]{6})\.css$", colours, name="brand-colours"),
    path("providers/<int:pk>/logo/", LogoPage.as_view(), name="provider-logo"),
    path("terms/", TermsOfSalePage.as_view(), name="terms-of-sale"),
]
