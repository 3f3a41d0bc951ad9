"""How much of the search's rounds and time is spent."""

import math
from dataclasses import dataclass

from ..control import Control


@dataclass
class Budget:
    """Annealing gets `iterations` rounds, if given, and `annealing_share` of the time."""

    control: Control
    iterations: int | None
    annealing_share: float
    rounds_given: int = 0

    @property
    def spent(self) -> float:
        by_rounds = self.rounds_given / (self.iterations or math.inf)
        return max(by_rounds, self.control.share / self.annealing_share)

    @property
    def is_spent(self) -> bool:
        return self.spent >= 1 or self.control.stop.is_set()

    def give(self, rounds: int) -> int:
        """As many of these rounds as are left."""
        if self.iterations is not None:
            rounds = max(min(rounds, self.iterations - self.rounds_given), 1)
        self.rounds_given += rounds
        return rounds
