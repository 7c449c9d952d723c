"""Bonds and rigid groups.

A joint is a particle that has a bond or is in a group. A piece is a group, or a joint outside any.
A molecule is pieces that stiff bonds connect; it is solved whole in each pass of the solve. Every
rank has all joints, so that a molecule may be of any size.
"""

OPTIONS = {
    "BONDS": (0, "some particles are joined"),
    "CROWDED": (0, "members of a rigid group touch or overlap"),
}
CONSTANTS = {
    **{f"BOND_{name}": k for k, name in enumerate(("SPRING", "FENE", "ROD", "BEND", "RIGID"))},
    "BROKEN": 3,  # a trouble
    "ROD_SPEED": 0.05,  # in cells a step: the fastest that a rod changes to a new length
    "REDUNDANT": 1e-10,  # a pivot that has shrunk by this belongs to a rod that others imply
}
RECORDS = {
    "Body": """
        double arm[3];          // from its group's point of reference
        double arm_seen[3];     // the same at the last renewal
        double group_laps;      // how many boxes above the rest of the group its record lies
        i64 is_crowded;
    """,
    "Joint": """
        Centre centre;
        double velocity[3];
    """,
    "Member": """
        double held[36];        // see prepare_solve
        double prescribed[6];
        double arm[3];
        double faster;          // than its group, along x
    """,
    "RigidPiece": """
        int first;              // its joints, of which this one holds any prescribed motion
        int end;
        double mobility[36];
        double motion[8];       // the last two are room for a vector
    """,
    "Bond": """
        int kind;
        int ends[3];            // joints; the last is -1 unless it is a bend
        int first;              // of its strains
        int is_stiff;
        double length;
        double stiffness;
        double arms[9];         // of its ends, from their middle
    """,
    "Strain": """
        int bond;               // a bend has three strains, and other bonds one
        int pieces[3];
        double gradient[9];     // against the place of each end
        double levers[18];      // the same against the motion of each end's piece
        double responses[18];   // of those motions to a force of 1
        double target;          // its rate + compliance x force
        double compliance;
        double force;
    """,
    "Molecule": """
        int pieces[2];          // the first, and the end
        int strains[2];
        i64 band;               // how far apart two strains of one piece can be
        i64 matrix;             // where its own starts
    """,
    "Hidden": """
        double swept[6];        // by a member's faces with the rest of its group
        double buried;
    """,
    "Six": """
        double of[6];           // a motion or a load
    """,
    "World.joined": """
        i64 *joint_of;          // for each owned particle, or -1
        Joint *joints;
        Member *members;        // for the joints of molecules, which come first
        i64 member_count;
        Six *member_motions;    // as if each were free
        Six *member_loads;      // that keep a group rigid
        int *piece_of;
        RigidPiece *pieces;
        Bond *bonds;
        Strain *strains;
        int *ends;              // three times a strain + which end, for one joint after another
        int *end_starts;
        Molecule *molecules;
        double *matrices;
        i64 *crowded;           // outlines, for one group after another
        i64 *crowded_starts;
        Hidden *hidden;         // for each outline
    """,
}
