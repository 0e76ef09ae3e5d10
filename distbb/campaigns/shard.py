"""One job's part of a campaign."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from distbb.campaigns.sweep import Sweep
from distbb.model.errors import InputError


class Shard(NamedTuple):
    """`number` counts from 1."""

    number: int = 1
    of: int = 1

    @staticmethod
    def parse(text: str) -> "Shard":
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", text)
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise InputError(f"--shard must be I/N with I from 1 to N, such as 2/8, not {text!r}")
        return Shard(int(match[1]), int(match[2]))

    def part_of(self, sweeps: Sequence[Sweep]) -> list[Sweep]:
        """Round-robin, shifted by one each round, or a shard might get the sweeps of a single method."""
        return [
            sweep
            for place, sweep in enumerate(sweeps)
            if (place + place // self.of) % self.of == self.number - 1
        ]


WHOLE = Shard()
