from trunkline.sla.subscribers import claims, delivery

__all__ = ["claims", "delivery"]
