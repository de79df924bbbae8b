from django.core.management.commands import makemessages


class Command(makemessages.Command):
    """Also collects the sentences of Phrase(...)."""

    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=Phrase"]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]
