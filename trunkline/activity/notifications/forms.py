from typing import Any

from django import forms
from django.utils.text import format_lazy

from trunkline.accounts.models import User
from trunkline.activity.models import Preferences
from trunkline.activity.models.notifications import Channel, Reach
from trunkline.activity.topics import Topic


class PreferencesForm(forms.Form):
    """The form of a user's notifications, with one choice for each topic and channel."""

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = Preferences.of(user).choices

    def rows(self) -> list[tuple[Topic, list[forms.BoundField]]]:
        return [
            (topic, [self[Preferences.key(topic, channel)] for channel in Channel])
            for topic in Topic
        ]


def _choice(topic: Topic, channel: Channel) -> forms.ChoiceField:
    label = format_lazy("{}: {}", topic.label, channel.label)
    return forms.ChoiceField(
        label=label,
        choices=Reach.choices,
        initial=Preferences.USUAL[channel].value,
        widget=forms.Select({"aria-label": label}),
    )


PreferencesForm.base_fields |= {
    Preferences.key(topic, channel): _choice(topic, channel)
    for topic in Topic
    for channel in Channel
}
