import re
from pathlib import Path

from django.core.management.commands import makemessages

_PERCENT_FLAG = re.compile(r"^#, python-format$|python-format, |, python-format", re.MULTILINE)


class Command(makemessages.Command):
    """Also collects the sentences of Phrase(...)."""

    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=Phrase"]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]

    def build_potfiles(self) -> list[str]:
        potfiles = super().build_potfiles()
        for path in map(Path, potfiles):
            entries = path.read_text(encoding="utf-8").split("\n\n")
            path.write_text("\n\n".join(map(_with_true_flags, entries)), encoding="utf-8")
        return potfiles


def _with_true_flags(entry: str) -> str:
    """xgettext takes the “% o” in “5% of” for a placeholder."""
    return entry if re.search(r"%[(%sd]", entry) else _PERCENT_FLAG.sub("", entry)
