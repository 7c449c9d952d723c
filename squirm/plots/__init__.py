"""Figures. They use no window, so they work in a batch job."""
