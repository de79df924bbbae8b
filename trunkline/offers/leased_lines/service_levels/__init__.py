"""This offer's terms of delivery, repair and availability, for `sla` to keep."""
