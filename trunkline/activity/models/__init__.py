from trunkline.activity.models.outbox import Job, Mail
from trunkline.activity.models.subjects import Attachment, Entry, Printout, Subject

__all__ = ["Attachment", "Entry", "Job", "Mail", "Printout", "Subject"]
