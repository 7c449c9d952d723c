"""Flat walls along which the fluid slips."""

OPTIONS = {"SLIP_WALLS": (0, "some wall has a slip length")}
# Of the squeeze and the suction at a free surface, over a wall's: docs/tools/calibrate_surface.py
FREE_CUTOFFS = (0.85, 0.68)
CONSTANTS = {
    "LONGEST_SLIP": 1e12,  # stands for a free surface
    "FREE_CUTOFFS": FREE_CUTOFFS,
}
RECORDS = {
    "Body": """
        double slip_length;     // a wall's
    """,
}
