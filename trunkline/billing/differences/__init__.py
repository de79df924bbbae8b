"""Amounts that no longer follow from the recorded facts, for staff to post or waive."""
