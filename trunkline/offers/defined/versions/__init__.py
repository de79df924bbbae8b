"""The drafts and the published versions of own offers."""
