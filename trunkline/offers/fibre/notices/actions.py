from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider, User
from trunkline.activity.actions import Action, ActionSet, ReasonForm
from trunkline.offers.fibre.models import TermsNotice
from trunkline.offers.fibre.notices import operations
from trunkline.offers.fibre.product_keys import OFFER_KEY
from trunkline.web.forms import LongTextField


class TermsNoticeForm(forms.Form):
    provider = forms.ModelChoiceField(
        Provider.objects.none(), label=_("Provider"), empty_label=None
    )
    kind = forms.ChoiceField(
        label=_("Kind"),
        choices=TermsNotice.Kind.choices,
        widget=forms.RadioSelect,
        help_text=_(
            "A substantial change lets customers leave free. One to the service can be refused."
        ),
    )
    effective_on = forms.DateField(label=_("In effect from"))
    text = LongTextField(label=_("What changes"))
    prefilled = ("provider",)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["provider"]
        field.queryset = (
            Provider.visible_to(user).filter(agreements__offer_key=OFFER_KEY).distinct()
        )
        field.initial = field.queryset.first()


NOTICE_ACTIONS = ActionSet(
    "notice",
    Action(
        "refuse",
        _("Refuse the change"),
        operations.REFUSE,
        operations.refuse,
        _("The provider has been told."),
        ReasonForm,
        intro=_(
            "For a significant cost or loss of quality. You can then leave free, but not order."
        ),
        is_destructive=True,
    ),
    Action(
        "withdraw-refusal",
        _("Accept the change after all"),
        operations.WITHDRAW,
        operations.withdraw_refusal,
        _("The provider has been told."),
        intro=_("You can then order again. A free notice that rests on the refusal is withdrawn."),
    ),
)


def notices_for(user: User) -> QuerySet[TermsNotice]:
    return TermsNotice.visible_to(user).select_related("agreement__customer")
