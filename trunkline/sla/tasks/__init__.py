"""The work between accepting an order and delivering it: plans, tasks and the forecast."""
