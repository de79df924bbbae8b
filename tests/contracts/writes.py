class Writes:
    """A database wrapper that keeps the writes which no savepoint has undone."""

    def __init__(self):
        self.standing, self._savepoints = [], {}

    def __call__(self, execute, sql, params, many, context):
        verb, name = sql[:6], sql.rpartition(" ")[2]
        if verb in ("INSERT", "UPDATE", "DELETE"):
            self.standing.append(sql)
        elif verb == "SAVEPO":
            self._savepoints[name] = len(self.standing)
        elif verb == "ROLLBA":
            del self.standing[self._savepoints[name] :]
        return execute(sql, params, many, context)
