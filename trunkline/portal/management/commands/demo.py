from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command

from trunkline.portal import supervisor
from trunkline.portal.demo.cast import sign_in_sheet
from trunkline.portal.demo.history import build_history
from trunkline.portal.installation import holds_real_data, prepare_home
from trunkline.portal.management.commands.serve import LOOPBACK
from trunkline.portal.models import DemoMark


class Command(BaseCommand):
    help = "Serve invented companies with over a year of history, on loopback."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--no-serve", action="store_true", help="Only make the data.")

    def handle(self, *args: object, port: int, no_serve: bool, **options: object) -> None:
        if holds_real_data():
            raise CommandError(
                f"{settings.HOME} holds real data. Give the demo an empty TRUNKLINE_HOME, "
                "and no DATABASE_URL of a real installation."
            )
        if not no_serve:
            supervisor.require_free(LOOPBACK, port)
        prepare_home()
        settings.DEMO_CLOCK_FILE.touch()
        settings.DEMO = settings.CLOCK_IS_MOVABLE = True
        if not DemoMark.objects.exists():
            self.stderr.write("Making the demo's history ...", style_func=str)
            build_history(self._show_percent)
        if no_serve:
            ready = f"The demo is ready in {settings.HOME}"
            address = f"`trunkline demo` serves it at {supervisor.site_url(LOOPBACK, port)}/"
            self.stdout.write("\n".join([ready, address, *sign_in_sheet()]))
        else:
            call_command("serve", port=port)

    def _show_percent(self, percent: int) -> None:
        if self.stderr.isatty():
            self.stderr.write(f"{percent}%", style_func=str, ending="\r")
