"""The pages on which an admin enters an own offer: forms made from a description of each part."""
