from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.forms.tokens import TokenForm
from trunkline.accounts.models import User
from trunkline.accounts.operations.tokens import issue_token


class Command(BaseCommand):
    help = "Print a new API token for a user. It cannot be shown again."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="Command line", help="What the token is for.")
        parser.add_argument("--read-only", action="store_true", help="It can change nothing.")
        parser.add_argument("--days", type=int, help="It expires after so many.")

    def handle(self, *args: object, username: str, name: str, **options: Any) -> None:
        user = User.objects.filter(username__iexact=username, is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active user named {username!r}.")
        form = TokenForm(
            {"name": name, "days": options["days"], "is_read_only": options["read_only"]}
        )
        if not form.is_valid():
            field, problems = next(iter(form.errors.items()))
            raise CommandError(f"--{field}: {problems[0]}")
        self.stdout.write(issue_token(actor=SYSTEM, user=user, **form.cleaned_data))
