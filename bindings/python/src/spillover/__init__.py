"""Ad auctions in which ads change each other's clicks: the best slate, proved, at truthful prices.

Dicts have the fields of the JSON formats, and keywords mean what the command's options do.
"""

from importlib.metadata import version

from ._auctions import audit, compare, explain, price, propose, run, verify
from ._errors import InvalidAuction, InvalidInput, InvalidLog, InvalidModel, SpilloverWarning
from ._json import dumps
from ._logs import fit, predict
from ._model import Model
from ._scored import run_scored

__version__ = version("spillover")
__all__ = [
    "InvalidAuction",
    "InvalidInput",
    "InvalidLog",
    "InvalidModel",
    "Model",
    "SpilloverWarning",
    "audit",
    "compare",
    "dumps",
    "explain",
    "fit",
    "predict",
    "price",
    "propose",
    "run",
    "run_scored",
    "verify",
]
