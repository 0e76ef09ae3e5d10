"""Searches and tasks on Ray.

The caller's side (`move`, `pool`, `session`) never imports Ray. It talks over a pipe to a job
(`foreman`, `task_runner`) that runs where Ray is connected: in a host process of ours, or in a thread
if the caller has started Ray.
"""
