"""Potentials between pairs of particles, and traps."""

OPTIONS = {
    "POTENTIALS": (0, "pairs of particles have a potential"),
    "TRAPS": (0, "some particle is in a trap"),
}
LAWS = ("TABULATED", "LENNARD_JONES", "MORSE", "YUKAWA", "DIPOLES")
CONSTANTS = {
    **{f"LAW_{name}": k for k, name in enumerate(LAWS)},
    "PAIR_SKIN": 3.0,  # in cells: a third for each partner to move, and a third for the box above
}
RECORDS = {
    "Body": """
        double trap[3];         // its centre
        double trap_stiffness;
        double wandered[3];     // since its partners were listed
    """,
    "Potential": """
        i64 law;
        i64 kinds[2];           // -1 for any
        double cutoff;
        double parameters[3];   // of a table: its first distance, intervals a cell, and its start
    """,
    "PairLoad": """
        double load[6];
        i64 partners;
    """,
    "Status": """
        i64 pairs_due;          // one more than the step in which the partners are listed anew
        double pairs_slid;
    """,
    "World.pairs": """
        Potential *potentials;
        i64 potential_count;
        double *splines;        // a cubic for each interval of each table
        double longest_cutoff;
        Centre *centres;
        int *partners;
        i64 partner_room;
        PairLoad *pair_loads;
    """,
}
