from trunkline.sla.subscribers import claims, delivery, upkeep

__all__ = ["claims", "delivery", "upkeep"]
