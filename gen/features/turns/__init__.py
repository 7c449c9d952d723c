"""Random turns."""

OPTIONS = {"TURNS": (0, "some particle turns or tumbles at random")}
STREAMS = {"TURN_DRAWS": 2}
CONSTANTS = {
    "FASTEST_TIP": 0.15,  # in cells a step, for a spheroid's random turns
    "CLOSED_SHARE": 0.25,  # of a gap: a turn that would close more is not made
}
RECORDS = {
    "Body": """
        double rotational_diffusion;
        double tumble_rate;
        double tumbling[3];     // what is left of a spheroid's tumble
    """,
}
