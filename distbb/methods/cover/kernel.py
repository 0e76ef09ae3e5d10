"""The covering method behind the kernel interface."""

import math
from dataclasses import replace

import numpy as np

from distbb.methods.cover.method import ASCEND
from distbb.methods.cover.searches import Searches
from distbb.methods.interface import Host
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Settings
from distbb.model.messages import Counters, Findings, Lease


class CoverKernel:
    def __init__(self, problem: Problem, settings: Settings, random: np.random.Generator) -> None:
        self._problem, self._settings, self._random = problem, settings, random
        self._searches: Searches | None = None
        self._reported: Ints | None = None

    def run(self, lease: Lease, host: Host) -> Findings:
        searches = self._searches or Searches(self._problem, self._settings, host, self._random)
        self._searches, searches.search.counters = searches, Counters()
        work = searches.spend(searches.setting_up, replace(lease, budget=math.inf))
        if searches.is_set_up:
            searches.state.prove(lease.lower_bound)
        open_nodes, floor, proof = lease.nodes, math.inf, searches.proof
        if searches.is_set_up and len(lease.nodes):
            work += searches.spend(proof.take(lease.nodes, lease.dive), lease, proof.can_pause)
            open_nodes, floor = proof.hand_back(), proof.floor
        elif searches.is_set_up:
            work += searches.spend(
                searches.bounding if lease.task.name == ASCEND else searches.improving, lease
            )
        reported, self._reported = self._reported, searches.sample.ids
        return Findings(
            work=work,
            open_nodes=open_nodes,
            floor=floor,
            proven=searches.state.lower_bound,
            has_few_columns=not searches.state.is_priced,
            counters=searches.search.counters,
            sample=None if self._reported is reported else self._reported,
        )
