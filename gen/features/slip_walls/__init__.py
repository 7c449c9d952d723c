"""Flat walls along which the fluid slips."""

OPTIONS = {"SLIP_WALLS": (0, "some wall has a slip length")}
CONSTANTS = {
    "LONGEST_SLIP": 1e12,  # stands for a free surface
    # Of the squeeze and the suction there, over a plain wall's. By docs/tools/calibrate_surface.py.
    "FREE_CUTOFFS": (0.85, 0.68),
}
RECORDS = {
    "Body": """
        double slip_length;     // a wall's
    """,
}
