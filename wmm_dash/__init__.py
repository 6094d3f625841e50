"""The weighted-median model of opinion dynamics on networks.

The names below are the public interface. Modules inside the package may change between releases.
"""

from .common.errors import InputError
from .dynamics.clusters import cluster_sizes
from .dynamics.mixture import BetaMixture
from .dynamics.simulation import Simulation
from .meanfield.solver import MeanField
from .networks.catalogue import named_network as generate
from .networks.network import Network
from .networks.readers import read_network
from .scenario import Scenario
from .scripting.explore import explore
from .scripting.simulate import simulate
from .scripting.sweep import sweep

__all__ = [
    "BetaMixture",
    "InputError",
    "MeanField",
    "Network",
    "Scenario",
    "Simulation",
    "cluster_sizes",
    "explore",
    "generate",
    "read_network",
    "simulate",
    "sweep",
]
