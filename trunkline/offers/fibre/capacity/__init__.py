"""The speed and the S-VLANs that are booked on each Tronc."""
