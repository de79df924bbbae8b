from django.core.management import BaseCommand, CommandError, CommandParser

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.operations.access import reset_sign_in
from trunkline.accounts.queries import user_signing_in_as


class Command(BaseCommand):
    help = "Remove a user's authenticator app and single sign-on link, and sign them out."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: object, username: str, **options: object) -> None:
        user = user_signing_in_as(username)
        if user is None:
            raise CommandError(f"There is no user {username}.")
        reset_sign_in(actor=SYSTEM, user=user)
        self.stdout.write(f"{user.username} signs in with their password alone again.")
