from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import format_lazy
from django.utils.translation import gettext, gettext_lazy

from trunkline.core.errors import InvalidInput

MAX_MEGABYTES = 20
MAX_FILES = 10
EXTENSIONS = (
    "csv",
    "docx",
    "dwg",
    "eml",
    "jpeg",
    "jpg",
    "ods",
    "odt",
    "p7m",
    "pdf",
    "png",
    "txt",
    "xlsx",
    "zip",
)


def check_uploads(files: Sequence[UploadedFile]) -> None:
    if len(files) > MAX_FILES:
        message = gettext("Attach at most %(count)s files at a time.") % {"count": MAX_FILES}
        raise InvalidInput(message, field="files")
    for file in files:
        facts = {"name": file.name, "limit": MAX_MEGABYTES, "kinds": ", ".join(EXTENSIONS)}
        if PurePath(file.name or "").suffix[1:].lower() not in EXTENSIONS:
            message = gettext("%(name)s is not of a kind that we take: %(kinds)s.")
            raise InvalidInput(message % facts, field="files")
        if (file.size or 0) > MAX_MEGABYTES * 2**20:
            message = gettext("%(name)s is larger than %(limit)s MB.")
            raise InvalidInput(message % facts, field="files")


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def __init__(self, **kwargs: Any) -> None:
        # hx-preserve keeps the chosen files when the form comes back with an error.
        accepted = ",".join(f".{extension}" for extension in EXTENSIONS)
        widget = _FilesInput({"accept": accepted, "hx-preserve": "true"})
        defaults = {
            "label": gettext_lazy("Attachments"),
            "help_text": format_lazy(gettext_lazy("Up to {limit} MB each."), limit=MAX_MEGABYTES),
        }
        super().__init__(widget=widget, required=False, **(defaults | kwargs))

    def clean(self, data: Any, initial: object = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [clean_one(file) for file in data or ()]
