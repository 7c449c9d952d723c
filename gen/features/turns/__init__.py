"""Random turns."""

OPTIONS = {"TURNS": (0, "some particle turns or tumbles at random")}
STREAMS = {"TURN_DRAWS": 2}
RECORDS = {
    "Body": """
        double rotational_diffusion;
        double tumble_rate;
    """,
}
