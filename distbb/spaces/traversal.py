"""The state of Gonzalez's furthest-first traversal."""

from dataclasses import dataclass, field

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids


@dataclass(eq=False)
class Traversal:
    """`labels` and `distances` are each point's nearest centre, and how far that is.

    `picked` are the points that centres were added for. Each lay at its separation from the centres before.
    """

    centers: Floats
    labels: Ints
    distances: Floats
    picked: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    separations: Floats = field(default_factory=lambda: np.empty(0))

    def take_in(
        self, centers: Floats, picked: Ints, separations: Floats, labels: Ids | int, distances: Floats
    ) -> None:
        """`labels` and `distances` are to the nearest of the new centres."""
        is_nearer = distances < self.distances
        np.copyto(self.labels, labels + np.int64(len(self.centers)), where=is_nearer)
        np.copyto(self.distances, distances, where=is_nearer)
        self.append(centers, picked, separations)

    def append(self, centers: Floats, picked: Ints, separations: Floats) -> None:
        """For whoever has brought the labels and distances up to date."""
        self.centers = np.concatenate([self.centers, centers])
        self.picked = np.concatenate([self.picked, picked])
        self.separations = np.concatenate([self.separations, separations])

    def witnesses(self) -> tuple[Ints, Floats]:
        """The picked points and the furthest that is left, with their separations."""
        furthest = self.distances.argmax()
        return np.append(self.picked, furthest), np.append(self.separations, self.distances[furthest])
