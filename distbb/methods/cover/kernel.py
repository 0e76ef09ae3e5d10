"""The covering method behind the kernel interface."""

import math
from dataclasses import replace

import numpy as np

from distbb.methods.cover.searches import Searches
from distbb.methods.interface import Host
from distbb.model.job import Problem, Settings
from distbb.model.messages import Counters, Findings, Lease


class CoverKernel:
    def __init__(self, problem: Problem, settings: Settings, random: np.random.Generator) -> None:
        self._problem, self._settings, self._random = problem, settings, random
        self._searches: Searches | None = None

    def run(self, lease: Lease, host: Host) -> Findings:
        searches = self._searches or Searches(self._problem, self._settings, host, self._random)
        self._searches, searches.search.counters = searches, Counters()
        work = searches.spend(searches.setting_up, replace(lease, budget=math.inf))
        state, open_nodes = searches.state, lease.nodes
        if searches.is_set_up:
            searches.catch_up(lease)
            spent, open_nodes = searches.run(lease)
            work += spent
        aim = state.radius_under(host.cutoff())
        return Findings(
            work=work,
            open_nodes=open_nodes,
            floor=aim if aim < host.cutoff() else math.inf,
            proven=state.lower_bound,
            counters=searches.search.counters,
            news=searches.take_news(),
        )
