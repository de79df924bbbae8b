"""The actions that no move plays, each with its reason. None may bear on an amount or a date."""

_WHO = "It only says who works on it."
_BEFORE = "It comes before any agreement. Proposing terms and signing them are played."
_PLATFORM = "It is about sending an issued e-invoice, which it cannot change."

EXCUSED = {
    "order.assign": _WHO,
    "ticket.assign": _WHO,
    "task.assign": _WHO,
    "order.plan-delivery": "Accepting an order does the same. It is for those that have no tasks.",
    "project.save-sites": "It only copies addresses to the customer's own list.",
    "application.assign": _WHO,
    "application.file": _BEFORE,
    "application.attach": _BEFORE,
    "application.ask": _BEFORE,
    "application.complete": _BEFORE,
    "application.record-meeting": _BEFORE,
    "application.refuse": _BEFORE,
    "application.withdraw": _BEFORE,
    "document.record-answer": _PLATFORM,
    "document.hand-over-again": _PLATFORM,
    "document.give-out-offline": _PLATFORM,
    "document.keep-outside": _PLATFORM,
    "upload.confirm": "It starts the reading that any upload has. The records then count alike.",
    "upload.describe": "It names a file's columns. The records then count as any upload's do.",
    "service.demand-reduction": "It is a letter. The order that answers it is played.",
    "service.accept-month": "It only stops flagging a month, whose charge follows its readings.",
    "difference.apply": "Only old or altered books have a difference. Here, one is a fault.",
    "difference.waive": "Only old or altered books have a difference. Here, one is a fault.",
}


def is_excused(name):
    """Every subject takes comments, which change nothing but its timeline."""
    return name in EXCUSED or name.endswith(".comment")
