"""Sentences and labels that a release may have stored, and that the code no longer writes.

A stored `Phrase` is known by its English text. Each text that leaves the code gets a row here.
"""

# The stored text, and today's text that is shown in its place. It may use no new placeholder.
# An offer in a package of its own lists its rows in its declaration's `reworded`.
REWORDED: dict[str, str] = {}

# Texts without a successor. Each is wrapped in `gettext_noop`, which keeps it in the catalogues.
RETIRED: tuple[str, ...] = ()
