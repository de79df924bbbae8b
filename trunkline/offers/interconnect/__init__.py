"""Petrotel's termination of calls in its fixed network, in force from October 2007."""
