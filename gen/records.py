"""The data that the driver and the kernels share, stated once for both C and NumPy."""

CONSTANTS = {
    "GROUP": 8,  # links, as many as the widest vector holds
    "EVERY_GROUP": -1,  # all bits of a bundle's `unsettled`
    "MOVED": 4,  # a bit of a link's `kind`, until its rule is chosen
    # Bits of a node's flag. A ghost belongs to another rank; a fresh node has just been uncovered.
    "PARTICLE": 1,
    "FIXED": 2,
    "GHOST": 4,
    "FRESH": 8,
    "BEYOND": 16,  # a ghost beyond an open face of the box
    "CRAMPED": 32,  # a fluid node with little room; see physics/links.py
    # A link's rule reads the nodes x + k c, from this k to the last.
    "FIRST_ALONG": -2,
    "LAST_ALONG": 1,
    "SHAPE_SPHERE": 0,
    "SHAPE_PLANE": 1,
    "SHAPE_TUBE": 2,
    "SHAPE_TRIANGLES": 3,
    "REPEL_NONE": 0,
    "REPEL_BARRIER": 1,
    "REPEL_WCA": 2,
    # The mass that links create is taken back over the whole body, or node by node. Or the links
    # use plain bounce-back, which creates none.
    "SEAL_BODY": 0,
    "SEAL_NODES": 1,
    "SEAL_NEEDLESS": 2,
    "IMAGES": 8,
    # Threads in a block on a GPU: of most kernels, and at most of those that give an item a block.
    "BLOCK_THREADS": 128,
    "LARGEST_TEAM": 256,
    "TOO_FAST": 1,
    "OVERLAP": 2,
}
CONSTANTS["WRAP_NODES"] = CONSTANTS["GROUP"] * (
    CONSTANTS["LAST_ALONG"] - CONSTANTS["FIRST_ALONG"] + 1
)

# What the driver defines before it compiles, so that a run pays only for what it uses.
OPTIONS = {
    "SINGLE": (0, "populations in single precision"),
    "IMPLICIT": (
        1,
        "the motion is solved with its links, which are tight; else the paper's scheme",
    ),
    "INTERPOLATED": (1, "links meet the true surface; else they bounce back halfway"),
    "MIDPOINT": (0, "loads are those of the mean of the old and the new motion"),
    "PARTICLES": (1, "whether there are any. Without them, each PARTICLE_KERNEL is empty"),
    "TRIANGLES": (0, "whether particles meet a solid that has no closed form"),
    "SPHEROIDS": (0, "whether any particle is not a sphere"),
    "LOCAL_RATES": (0, "each node relaxes at rates of its own"),
    "SLIP_DEGREE": (0, "of the series of slip modes; 0 for spheres with only B1 and B2"),
    "TABLE_DEGREE": (0, "of the slips without symmetry; 0 if there are none"),
}

RECORDS = {
    # A surface has a place, a shape and a slip. It moves with its `carrier`, which has the
    # inertia and the loads. A particle carries itself, and also any images that it has.
    # Place and shape are those of the last renewal; see physics/renewal.py.
    "Surface": """
        i64 cell[3];            // position = cell + fraction, so whole-cell shifts change no bit
        double fraction[3];
        double orientation[4];
        double direction[3];    // derived from the orientation; a solid's normal or axis
        double axis[3];         // of its shape: the direction at the last renewal
        double ahead[6];        // how far it has moved from its place since then, and turned
        double covered;         // number of nodes inside
        double radius;
        double slip[MODES];
        double travel[3];       // since the lists were made
        i64 carrier;
        i64 laps;               // how many boxes below that it lies
        i64 shape;
        i64 tree[3];            // a solid's first triangle and bounding box, and how many leaves
        double aspect;          // `radius` is across the direction, and this times it along
        double polar[MOST_DEGREE];  // B1, B2 and so on; see strokes.py
        double swirl[MOST_DEGREE];
        i64 table;              // one more than the number of its slip's table; 0; or -1 if live
        double table_speed;     // that slip's largest
        double table_error;
        double throttle;        // of that slip; the driver applies it to the modes
    """,
    "Body": """
        Surface surface;
        double motion[6];       // velocity and spin
        double load[6];         // the fluid's force and torque in the last step
        double owed[6];         // impulse that the velocity solve has yet to deliver
        double carried[3];      // momentum of the covered nodes beyond the body's true volume
        double supplied[3];     // impulse from outside the fluid and particles, so far
        double mass_ledger;     // excess density taken with covered nodes, yet to be returned
        double volume;
        double inertia[6];      // in the body's own axes
        double external[6];
        double righting[3];     // bottom heaviness: the torque is direction x righting
        double push;            // the least strength of a barrier that it meets
        double pressed[6];      // the load of repulsions and of features in the last step
        double buried;          // how many of its nodes belong to others of its group
        i64 group;              // bodies that share one above 0 move as one, and may overlap
        i64 kind;
        i64 prescribed[6];
        i64 id;                 // its number among all ranks' particles, and then the solids
        i64 trouble;
        i64 trouble_step;
        i64 trouble_partner;
    """,
    "Centre": """
        double cell[3];         // a particle's true place is their sum
        double rest[3];
    """,
    "Binned": """
        double place[3];
        float radius;
        int next;               // in its bin, or -1
    """,
    "Totals": """
        double load[6];         // see sum_bundle
        double drag[36];
        double spread[6];
        double swept[6];
        double weight;
        double created;
        double buried;
        double node_load[6];    // from covering and refilling
        double node_mass;
    """,
    "Trial": """
        double motion[6];
        double leak;
        double is_blocked;      // for a feature's turn. With it, a Trial fills a cache line
    """,
    "System": """
        i64 contacts;           // how many of the listed neighbours are within reach
        double base[6];         // the next iterate is base + keep V + each contact's pull V'
        double keep[36];
        double matrix[36];      // matrix V = source + the contacts' load
        double source[6];
        double returned;        // mass that its links create: from the ledger, and from neighbours
    """,
    "Contact": """
        i64 partner;
        i64 detail;             // tells it from the other contacts with that partner
        double normal[3];       // from here to `closed_flux`, they are kept until the next renewal
        double seen_gap;
        double curvature;       // a solid's
        double weight;          // below 1 if it shares its place with others
        double closed_area;
        double closed_flux[3];
        double pull[36];
        double radii[2];
        double resistance[3];
        double share;
        double stiffness;
        double repulsion;
        double suction;
        double slips[12];       // both surfaces', as the rub feels them, and then the pump
        double load[6];
        double gap;
        double passes;          // mass from the partner, through the links that the two close
        double laps;            // how many boxes below the partner its image lies
    """,
    "Film": """
        double arms[6];         // what a Contact between spheroids has besides; see convex_film.py
        double own_rows[30];
        double other_rows[30];
        double own_slipping[FILM_MOTIONS];
        double slipping[FILM_MOTIONS];
        double resistance[FILM_MOTIONS];
    """,
    "Outline": """
        i64 body;
        i64 reach;              // rows of nodes run from -reach to reach in y and z
        i64 rows;               // start of its table of rows
        i64 changes;            // start of the nodes that this step covered or left
        i64 change_count;
        i64 change_capacity;
        i64 shift[3];           // how the body's cell moved in this step
        i64 bundles[Q];         // the number of each direction's bundle
    """,
    "Row": """
        i16 begin;
        i16 end;
    """,
    "Change": """
        i16 x;
        i16 y;
        i16 z;
        i16 kind;               // 1 for a node that is covered, -1 for one that is left
        int neighbours;         // bit i: whether the particle covers the next node in direction i
    """,
    "LinkGroup": """
        real value[GROUP];      // the f_ī that it returns; during the solve, for a body at rest
        real slope[GROUP];      // of that value against the wall's speed; see also lagged_of
        real arriving[GROUP];   // the f_i that the fluid node collides next
        i8 x[GROUP];            // that node's place, from its particle's cell; 0 for a solid
        i8 y[GROUP];
        i8 z[GROUP];
        i8 kind[GROUP];         // the rule in this step
        int nodes[GROUP];       // the index of that node, x
    """,
    "Wrap": """
        int nodes[WRAP_NODES];  // a group's nodes for each k, if its bundle wraps
    """,
    "BundleSums": """
        double shape[SHAPE_SUMS];
        double flow[FLOW_SUMS];
    """,
    "Bundle": """
        int first;              // of its groups
        int body;               // the links of one body in one direction
        int count;              // of its links
        int capacity;
        int step;               // from a node's index to the next along the links
        int stirred;            // one more than the node of a link whose rule may change, or 0
        i16 seal;               // how its links are kept from leaking
        i16 has_lags;           // whether any of them lies in a thin gap
        i8 direction;
        i8 has_wrap;            // whether the box wraps or ends nearby, so that the step varies
        i8 moved;               // whether this step has moved one of its links
        i8 unsettled;           // bit k: the groups k, k + 8 and so on need their rules chosen
    """,
    "Span": """
        i16 x;                  // a run of nodes along x that no fixed solid interrupts
        i16 y;
        i16 z;
        i16 length;
    """,
    "Triangle": """
        float corners[9];
        float curvature[3];     // positive where it bends away from its normal
        float slack;            // how far it may stand out from the true solid
    """,
    "Rim": """
        int x;                  // a fluid node beside a solid of triangles
        int y;
        int z;
        int links;              // bit i: direction i leads into such a solid
    """,
    "Reading": """
        double excess;          // an estimate of a span's excess mass
        double strayed;         // how many of its nodes have a density too far from 1
    """,
    "Status": """
        i64 step;
        i64 stale;              // a particle has moved far enough to need new lists
        i64 trouble;
        i64 overflowed;         // a particle has too little room for its neighbours
        i64 has_pairs;
        i64 has_contacts;       // those of the last step are still in their places
        i64 has_strayed;        // a surface would lag too far, so this step renews them all
        double excess;          // the sums of the spans' readings
        double strayed;
        i64 blown_up;
        i64 solids_stirred;     // the last step in which a node changed beside a solid
        double force[3];        // the whole uniform body force
        double supplied[3];
        double even_rate;
        double odd_rate;
        double odd_time;
    """,
    # What a kernel is given. Each "World.part" is a struct within it.
    "World": """
        Body *bodies;           // this rank's particles, then the solids, then any images
        Status *status;
        i64 threads;
        i64 seed;
    """,
    "World.grid": """
        i64 *index_parts[3];    // a coordinate's part of the node index; negative outside the block
        i64 spacing[3];         // of the node indices along each axis
        i64 size[3];
        i64 periodic[3];
        i64 block_start[3];
        i64 block_size[3];
        i64 stored_start[3];    // the first coordinate that is stored, ghosts included
        i64 stored_size[3];
        double open_nodes;      // nodes of the whole box outside fixed solids
        u8 *flags;
        int *owners;            // the outline that covers a node, if one does
    """,
    "World.fluid": """
        real *populations;
        i64 stride;             // from one direction's populations to the next's
        Span *spans;
        i64 span_count;
        int *visits;            // the spans in the order of a leap
        int *tiles;             // where each tile's visits start
        i64 leap_step;          // 1 in the second step of a leap, and else 0
        Reading *readings;      // one for each span
        double *buffer;         // to and from the host
        i64 slab[2];            // the z planes in the buffer
        double viscosity;
        double magic;
        double force[3];
        double start_velocity[3];
        double density_tolerance;
    """,
    "World.held": """
        i64 particle_count;
        i64 solid_count;
        i64 counts_solids;      // true on one rank, so that sums over ranks count solids once
        i64 *active;            // particles that touch the block, then the rank's others
        i64 *owned;
        i64 owned_count;
        i64 renew_every;
        double travel_limit;    // for which these lists and the outlines hold
        double travel_axes[3];  // 1 for each axis along which travel counts
    """,
    "World.shapes": """
        Outline *outlines;
        i64 outline_count;
        Row *rows;
        Change *changes;
        double *slip_tables;
        double *live_tables;    // one for each particle, which a feature fills in at every step
        Triangle *triangles;
        float *bounds;          // the low and high corner of each box of a tree
    """,
    "World.links": """
        Bundle *bundles;        // the solids', then Q - 1 for each outline
        i64 *solid_bundles;     // where each solid's bundles start
        BundleSums *bundle_sums;
        LinkGroup *link_groups;
        Wrap *wraps;            // one for each group
        real *solid_cuts;
        Rim *rims;
    """,
    "World.near": """
        i64 *binned;            // the particles, and any small obstacles
        i64 *unbinned;          // the other solids
        i64 unbinned_count;
        i64 bins[3];            // along each axis
        i64 bin_count;
        int *bin_heads;         // the first of `binned` in each bin, or -1
        Binned *bin_chains;     // one for each of `binned`
        i64 *neighbours;        // IMAGES x the body + the image; see surface_distance
        i64 neighbour_room;
        double list_reach;      // the gap below which a neighbour is listed
    """,
    "World.gaps": """
        Contact *contacts;
        Film *films;            // one for each contact, if there are spheroids
        int *found;             // on a GPU, how many contacts each listed neighbour has
        double contact_reach;
        double lubricates;      // 1 or 0
        i64 repulsion_law;
        double repulsion_length;
        double repulsion_scale;
        double repulsion_reach;
    """,
    "World.solve": """
        Totals *totals;
        Trial *trials;          // two iterates for each body
        System *systems;
    """,
}
