from trunkline.accounts.lists.operations import save_view
from trunkline.accounts.models import User

_VIEWS = (
    ("staff", "Large orders", "/orders/?status=open&monthly_from=2500&sort=-monthly"),
    ("staff", "By product", "/services/?columns=reference,customer,product,monthly&sort=product"),
    ("customer", "To pay first", "/invoices/?status=due&sort=due_on"),
)


def save_views() -> None:
    for username, name, address in _VIEWS:
        owner = User.objects.get(username=username)
        save_view(actor=owner, address=address, name=name, is_shared=True)
