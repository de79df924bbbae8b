"""Telecom Italia's wholesale leased lines (collegamenti diretti), in force from 2005."""
