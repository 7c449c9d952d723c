"""A viscosity that varies: with the rate of shear, or from place to place."""

OPTIONS = {"VISCOSITY_LAW": (0, "the number of a law in LAWS; 0 is a fixed field")}
LAWS = ("field", "carreau", "carreau_yasuda", "power_law")
LAW_PARAMETERS = 5
CONSTANTS = {"LAWS": LAWS, "LAW_PARAMETERS": LAW_PARAMETERS, "REFILL_ITERATIONS": 8}
RECORDS = {
    "World.viscous": """
        real *viscosities;      // each node's, in its last collision
        double law[LAW_PARAMETERS];
        double *coarse;         // a fixed field over the whole box, which films feel
        i64 coarse_size[3];
    """,
}
