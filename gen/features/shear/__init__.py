"""Lees-Edwards shear. `loops/box.h` has what the other kernels must know of it."""

OPTIONS = {"SHEAR": (0, "the box above this one slides along x")}
RECORDS = {
    "Totals": """
        double buried_by_jump;  // the part of carried_by_jump that others of its group have
    """,
    "Body": """
        double carried_by_jump; // see join_images
    """,
    "Crossing": """
        double f[CROSSING];     // a node's populations that cross the plane, as seen beyond it
        double is_fluid;
    """,
    "PlaneSums": """
        double gained[4];       // the mass and momentum that came in, less what went out
        double risen;           // the mass that went up through the plane, counted twice
        double weights[16];     // of the open links: w (1, c) (1, c)
    """,
    "Status": """
        double jump;            // how much faster the box above moves
        double offset;          // by how much it has slid
        double offset_seen;     // at the last renewal
        double offset_travel;   // since the lists were made
        double correction[4];   // see mend_plane
    """,
    "World.plane": """
        i64 *imaged;            // the particles that have images here
        i64 *image_starts;      // and each one's outlines
        Crossing *crossings;
        PlaneSums *plane_sums;  // for each row beside the plane, and then their total
    """,
}
