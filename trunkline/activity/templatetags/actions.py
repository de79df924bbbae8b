from django import template
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from trunkline.accounts.models import User
from trunkline.activity.actions import Action
from trunkline.activity.keying_in import is_keying_in
from trunkline.activity.models import Subject

register = template.Library()


@register.filter
def is_one_click_for(action: Action, user: User) -> bool:
    return action.is_one_click and not is_keying_in(user, action.transition.permission)


@register.simple_tag
def hidden_fields(action: Action, subject: Subject, user: User) -> SafeString:
    """What a one-click action sends along, such as the amount that the page shows."""
    form = action.form(subject=subject, user=user, auto_id=False)
    return format_html_join("", "{}", ((field,) for field in form.hidden_fields()))
