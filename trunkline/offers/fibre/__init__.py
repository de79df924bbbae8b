"""Nouvelle-Aquitaine THD's Fibre Entreprise (FTTB), in force from March 2018."""
