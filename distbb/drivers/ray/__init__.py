"""Searches and tasks on Ray.

The caller's side (`search.handover`, `tasks.pool`, `connection.session`) never imports Ray. It talks
over a pipe to a job (`search.supervisor`, `tasks.runner`) that runs where Ray is connected: in a host
process of ours, or in a thread if the caller has started Ray.
"""
