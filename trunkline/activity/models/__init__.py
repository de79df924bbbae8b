from trunkline.activity.models.notifications import Notification, Preferences
from trunkline.activity.models.outbox import Job, Mail
from trunkline.activity.models.subjects import AssignedSubject, Attachment, Entry, Printout, Subject

__all__ = [
    "AssignedSubject",
    "Attachment",
    "Entry",
    "Job",
    "Mail",
    "Notification",
    "Preferences",
    "Printout",
    "Subject",
]
