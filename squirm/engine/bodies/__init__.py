"""Particles and solids: their records and settings, which rank has them, and what is near."""
