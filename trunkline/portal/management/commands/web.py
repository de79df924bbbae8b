from trunkline.portal.management.commands import serve


class Command(serve.Command):
    help = "Start only the web server, for when `trunkline work` runs elsewhere."
    has_workers = False
