"""The real coordinator, hub and workers under a virtual clock, on a network that fails at random."""

from benchmarks.simulated.runners import Runner, Slice, SlicedRunner, SlicedWorker
from benchmarks.simulated.simulation import Conditions, Simulation

__all__ = ["Conditions", "Runner", "Simulation", "Slice", "SlicedRunner", "SlicedWorker"]
