from django import template
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from trunkline.accounts.models import User
from trunkline.activity.actions import Action
from trunkline.activity.models import Subject

register = template.Library()


@register.simple_tag
def hidden_fields(action: Action, subject: Subject, user: User) -> SafeString:
    """What a one-click action sends along, such as the amount that the page shows."""
    form = action.form(subject=subject, user=user, auto_id=False)
    return format_html_join("", "{}", ((field,) for field in form.hidden_fields()))
