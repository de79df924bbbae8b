from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider, User


class ImportForm(forms.Form):
    provider = forms.ModelChoiceField(Provider.objects.none(), label=_("Provider"))
    file = forms.FileField(label=_("File"), help_text=_("CSV, xlsx or ods."))
    prefilled = ("provider",)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["provider"]
        field.queryset = Provider.visible_to(user)
        field.initial = field.queryset.get().pk if field.queryset.count() == 1 else None
