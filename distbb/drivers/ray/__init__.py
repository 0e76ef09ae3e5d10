"""Searches and tasks on Ray.

The caller's side (`session`, `search`, `pool`) never imports Ray. It talks over a pipe to a job
(`foreman`, `task_runner`) that runs where Ray is connected: in a host process of ours, or in a thread
if the caller has started Ray.
"""
