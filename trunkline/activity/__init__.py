"""Events and their outbox; actions, timelines, comments, attachments, printouts and mail."""
