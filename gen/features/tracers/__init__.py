"""Points that the flow carries."""

OPTIONS = {"TRACERS": (0, "there are tracers")}
STREAMS = {"TRACER_DRAWS": 4}
CONSTANTS = {"MOST_PUSHES": 24, "TRACER_CLEARANCE": 1e-5}  # out of bodies, and to this gap
RECORDS = {
    "Tracer": """
        double place[3];        // unwrapped, and so are its velocities
        double velocity[3];
        double before[3];       // the velocity a step earlier
        double number;
    """,
    "World.tracing": """
        Tracer *tracers;
        i64 tracer_count;
        double tracer_diffusivity;
    """,
}
