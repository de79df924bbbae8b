"""Putting right what was recorded wrongly. Each correction has a reason, and a preview."""
