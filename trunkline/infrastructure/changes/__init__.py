"""When each record last changed, whatever changed it: a save, a bulk update or plain SQL.

Triggers note a change in its own transaction, without a time. It gets one after the commit, and
counts as happening now until then. So no change is dated before it could be seen, and whoever asks
for what changed since they last asked misses nothing, however long a transaction took.
"""
