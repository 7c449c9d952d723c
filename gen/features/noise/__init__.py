"""A temperature."""

OPTIONS = {"THERMAL": (0, "the fluid and the films fluctuate")}
STREAMS = {"FLUID_NOISE": 0, "FILM_NOISE": 1, "REFILL_NOISE": 3}
RECORDS = {
    "Contact": """
        double shaken[6];       // the random part of the load
    """,
    "Status": """
        double temperature;
        double noise[2];        // see noise_sizes
    """,
}
