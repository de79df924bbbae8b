"""Whole contracts of every offer, played at random through the real operations.

`moves` says what can happen, `invariants` what must hold after each step, and `replays` what must
not depend on when things were recorded. CONTRIBUTING.md says how to add a move and to play longer.
"""
