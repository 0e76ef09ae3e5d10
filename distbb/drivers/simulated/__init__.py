"""The real coordinator, hub and workers under a virtual clock, on a network that fails at random."""

from distbb.drivers.simulated.runners import Runner, Slice, SlicedRunner, SlicedWorker
from distbb.drivers.simulated.simulation import Conditions, Simulation

__all__ = ["Conditions", "Runner", "Simulation", "Slice", "SlicedRunner", "SlicedWorker"]
