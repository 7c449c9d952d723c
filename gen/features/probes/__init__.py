"""The flow between the nodes."""

OPTIONS = {"KEEPS_FLOW": (0, "the sweep stores each node's velocity")}
CONSTANTS = {
    "FELT_SURFACES": 2,  # the nearest, of which a point's flow takes account
    "FELT_WITHIN": 1.5,  # cells, for all but the very nearest
    "PROBE_NUMBERS": 30,  # a point, its flow, and that of its eight nodes
}
RECORDS = {
    "Clearance": """
        float distance;         // from a node to the nearest fixed solid, if one is near
        int solid;
    """,
    "World.probing": """
        float *velocities;
        i64 flow_stride;
        Clearance *clearances;  // null without solids
    """,
}
