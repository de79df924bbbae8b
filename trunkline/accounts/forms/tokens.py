from django import forms
from django.utils.translation import gettext_lazy as _

MAX_DAYS = 3650


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What is the token for?"), max_length=100)
    days = forms.IntegerField(
        label=_("Days until it expires"),
        help_text=_("Leave this empty for a token that works until you revoke it."),
        min_value=1,
        max_value=MAX_DAYS,
        required=False,
    )
    is_read_only = forms.BooleanField(
        label=_("Read-only: it can look and ask for prices, but change nothing"), required=False
    )
