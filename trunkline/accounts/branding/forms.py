from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.infrastructure.pictures import MOST_MEGABYTES


class LogoForm(forms.Form):
    file = forms.FileField(
        label=_("Picture"),
        required=False,
        widget=forms.FileInput({"accept": ".png,.jpg,.jpeg,.webp"}),
        help_text=format_lazy(
            _("PNG, JPEG or WebP, up to {limit} MB. It is shown on white."), limit=MOST_MEGABYTES
        ),
    )
    remove = forms.BooleanField(label=_("Remove the logo"), required=False)

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["file"]) == self.cleaned_data["remove"]:
            self.add_error("file", _("Either choose a picture or remove the logo."))
