"""From an interior optimum to an optimal vertex with its basis."""

from ipm.crossover.phases import JumpFailed, jump
from ipm.crossover.slack_form import Vertex

__all__ = ["JumpFailed", "Vertex", "jump"]
