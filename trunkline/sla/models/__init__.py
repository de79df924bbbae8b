from trunkline.sla.models.delays import Delay
from trunkline.sla.models.penalties import Penalty

__all__ = ["Delay", "Penalty"]
