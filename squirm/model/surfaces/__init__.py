"""Surfaces as triangles: how particles feel any solid that has no closed form."""
