from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import User
from trunkline.accounts.operations.tokens import issue_token


class Command(BaseCommand):
    help = "Print a new API token for a user. It cannot be shown again."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="Command line", help="What the token is for.")

    def handle(self, *args: Any, username: str, name: str, **options: Any) -> None:
        user = User.objects.filter(username__iexact=username, is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active user named {username!r}.")
        self.stdout.write(issue_token(actor=SYSTEM, user=user, name=name[:100]))
