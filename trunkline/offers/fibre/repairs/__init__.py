"""The GTR, availability, and the charges for needless tickets and visits."""
