// Written by `squirm generate`. Change its sources instead of this file.
#ifndef SQUIRM_RECORDS_H
#define SQUIRM_RECORDS_H

// From gen/records.py and gen/physics/
#ifndef LANES
#include "portable.h"  // only if alone
#endif

#define GROUP 8
#define EVERY_GROUP -1
#define MOVED 4
#define PARTICLE 1
#define FIXED 2
#define GHOST 4
#define FRESH 8
#define BEYOND 16
#define CRAMPED 32
#define FIRST_ALONG -2
#define LAST_ALONG 1
#define SHAPE_SPHERE 0
#define SHAPE_PLANE 1
#define SHAPE_TUBE 2
#define SHAPE_TRIANGLES 3
#define REPEL_NONE 0
#define REPEL_BARRIER 1
#define REPEL_WCA 2
#define SEAL_BODY 0
#define SEAL_NODES 1
#define SEAL_NEEDLESS 2
#define IMAGES 8
#define BLOCK_THREADS 128
#define LARGEST_TEAM 256
#define TOO_FAST 1
#define OVERLAP 2
#define WRAP_NODES 32
#define WCA_REACH 1.122462048309373
#define REACH_PER_RADIUS 0.05
#define SUCTION_PER_THRUST 4
#define SLOWEST_SPEED 1e-05
#define FILM_MOTIONS 5
#define LEAST_BEND 0.25
#define SHAPE_SUMS 9
#define FLOW_SUMS 4
#define LEAF_TRIANGLES 4
#define MOST_FACES 16
#define SECTORS 4
#define SOFT_GAP 0.01
#define FLOW_VALUES 5
#define Q 19
#define LONGEST_LINK 1.4142135623730951
#define SOUND_SPEED 0.5773502691896257
#define SPEED_LIMIT 0.25
#define DENSITY_TOLERANCE 0.25
#define BLOWN_UP 10
#define CLOSED 0
#define LINEAR 1
#define LAGGED_QUADRATIC 2
#define QUADRATIC 3
#define RULE_COEFFICIENTS 8
#define CRAMPED_LINES 3
#define FILM_CONSTANTS 10
#define SMALLEST_GAP 1e-06
#define JACOBI_PASSES 15
#define PAIR_DAMPING 1.5
#define PHILOX_ROUNDS 10
#define LEAST_PHILOX_ROUNDS 7
#define PHILOX_FACTOR_0 3528531795
#define PHILOX_FACTOR_1 3449720151
#define PHILOX_BUMP_0 2654435769
#define PHILOX_BUMP_1 3144134277
#define LEDGER_RETURN 0.125
#define RENEW_EVERY 3
#define LONGEST_LAG 0.2
#define MODES 2
#define B1_PER_SPEED 1.5
#define MOST_DEGREE 8
#define TABLE_POWERS 17
#define TABLE_PROBE 0.02
#define BOND_SPRING 0
#define BOND_FENE 1
#define BOND_ROD 2
#define BOND_BEND 3
#define BOND_RIGID 4
#define BROKEN 3
#define ROD_SPEED 0.05
#define REDUNDANT 1e-10
#define DRAW_BITS 6
#define BARRIER_PER_KT 8
#define TOLERATED_DEVIATIONS 6
#define LAW_TABULATED 0
#define LAW_LENNARD_JONES 1
#define LAW_MORSE 2
#define LAW_YUKAWA 3
#define LAW_DIPOLES 4
#define PAIR_SKIN 3.0
#define FELT_SURFACES 2
#define FELT_WITHIN 1.5
#define PROBE_NUMBERS 30
#define CROSSING 10
#define LONGEST_SLIP 1000000000000.0
#define HARMONIC_DEGREE 4
#define HARMONICS 25
#define PRODUCTS 325
#define SAMPLES 48
#define SHELL 2.0
#define LEAST_FITTED 2.0
#define MAP_SIDE 65
#define SOLUTE_BLOWN_UP 1e+40
#define LEVEL_EVERY 64
#define MOST_PUSHES 24
#define TRACER_CLEARANCE 1e-05
#define FASTEST_TIP 0.15
#define CLOSED_SHARE 0.25
#define LAW_PARAMETERS 5
#define REFILL_ITERATIONS 8
#define FLUID_NOISE 0
#define FILM_NOISE 1
#define REFILL_NOISE 3
#define TRACER_DRAWS 4
#define TURN_DRAWS 2

TABLE int CX[Q] = {0, 0, 0, 0, 0, 1, -1, 0, 0, 0, 0, 1, -1, 1, -1, 1, -1, 1, -1};
TABLE int CY[Q] = {0, 0, 0, 1, -1, 0, 0, 1, -1, 1, -1, -1, 1, 0, 0, 0, 0, 1, -1};
TABLE int CZ[Q] = {0, 1, -1, 0, 0, 0, 0, -1, 1, 1, -1, 0, 0, -1, 1, 1, -1, 0, 0};
TABLE int OPPOSITE[Q] = {0, 2, 1, 4, 3, 6, 5, 8, 7, 10, 9, 12, 11, 14, 13, 16, 15, 18, 17};
TABLE double WEIGHT[Q] = {1.0 / 3.0, 1.0 / 18.0, 1.0 / 18.0, 1.0 / 18.0, 1.0 / 18.0, 1.0 / 18.0, 1.0 / 18.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0, 1.0 / 36.0};
TABLE double LENGTH[Q] = {0.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951, 1.4142135623730951};
TABLE double VELOCITY[19][3] = {
    {0.0, 0.0, 0.0},
    {0.0, 0.0, 1.0},
    {0.0, 0.0, -1.0},
    {0.0, 1.0, 0.0},
    {0.0, -1.0, 0.0},
    {1.0, 0.0, 0.0},
    {-1.0, 0.0, 0.0},
    {0.0, 1.0, -1.0},
    {0.0, -1.0, 1.0},
    {0.0, 1.0, 1.0},
    {0.0, -1.0, -1.0},
    {1.0, -1.0, 0.0},
    {-1.0, 1.0, 0.0},
    {1.0, 0.0, -1.0},
    {-1.0, 0.0, 1.0},
    {1.0, 0.0, 1.0},
    {-1.0, 0.0, -1.0},
    {1.0, 1.0, 0.0},
    {-1.0, -1.0, 0.0},
};
TABLE double LINK_AXES[19][9] = {
    {1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0},
    {1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0},
    {1.0, 0.0, 0.0, 0.0, -1.0, 0.0, 0.0, 0.0, -1.0},
    {1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0},
    {1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -1.0, 0.0},
    {0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0},
    {0.0, 1.0, 0.0, 0.0, 0.0, -1.0, -1.0, 0.0, 0.0},
    {1.0, 0.0, 0.0, 0.0, -0.7071067811865476, -0.7071067811865476, 0.0, 0.7071067811865476, -0.7071067811865476},
    {1.0, 0.0, 0.0, 0.0, 0.7071067811865476, 0.7071067811865476, 0.0, -0.7071067811865476, 0.7071067811865476},
    {1.0, 0.0, 0.0, 0.0, 0.7071067811865476, -0.7071067811865476, 0.0, 0.7071067811865476, 0.7071067811865476},
    {1.0, 0.0, 0.0, 0.0, -0.7071067811865476, 0.7071067811865476, 0.0, -0.7071067811865476, -0.7071067811865476},
    {0.0, 0.0, 1.0, -0.7071067811865476, -0.7071067811865476, 0.0, 0.7071067811865476, -0.7071067811865476, 0.0},
    {0.0, 0.0, 1.0, 0.7071067811865476, 0.7071067811865476, 0.0, -0.7071067811865476, 0.7071067811865476, 0.0},
    {0.0, 1.0, 0.0, 0.7071067811865476, 0.0, 0.7071067811865476, 0.7071067811865476, 0.0, -0.7071067811865476},
    {0.0, 1.0, 0.0, -0.7071067811865476, 0.0, -0.7071067811865476, -0.7071067811865476, 0.0, 0.7071067811865476},
    {0.0, 1.0, 0.0, -0.7071067811865476, 0.0, 0.7071067811865476, 0.7071067811865476, 0.0, 0.7071067811865476},
    {0.0, 1.0, 0.0, 0.7071067811865476, 0.0, -0.7071067811865476, -0.7071067811865476, 0.0, -0.7071067811865476},
    {0.0, 0.0, 1.0, 0.7071067811865476, -0.7071067811865476, 0.0, 0.7071067811865476, 0.7071067811865476, 0.0},
    {0.0, 0.0, 1.0, -0.7071067811865476, 0.7071067811865476, 0.0, -0.7071067811865476, -0.7071067811865476, 0.0},
};
TABLE double MODE_POWERS[8][8] = {
    {1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0},
    {0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0},
    {-0.25, 0.0, 1.25, 0.0, 0.0, 0.0, 0.0, 0.0},
    {0.0, -0.75, 0.0, 1.75, 0.0, 0.0, 0.0, 0.0},
    {0.125, 0.0, -1.75, 0.0, 2.625, 0.0, 0.0, 0.0},
    {0.0, 0.625, 0.0, -3.75, 0.0, 4.125, 0.0, 0.0},
    {-0.078125, 0.0, 2.109375, 0.0, -7.734375, 0.0, 6.703125, 0.0},
    {0.0, -0.546875, 0.0, 6.015625, 0.0, -15.640625, 0.0, 11.171875},
};
TABLE double RING[3][8] = {
    {1.0, 0.5, -0.5, -1.0, -0.5, 0.5, 1.0, 0.5},
    {0.0, 0.8660254037844386, 0.8660254037844386, 0.0, -0.8660254037844386, -0.8660254037844386, 0.0, 0.8660254037844386},
    {1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0},
};
TABLE int CROSSING_DIRECTIONS[2][5] = {
    {4, 8, 10, 11, 18},
    {3, 7, 9, 12, 17},
};
TABLE double SAMPLE[4][48] = {
    {-0.906179845938664, -0.906179845938664, -0.906179845938664, -0.906179845938664, -0.906179845938664, -0.906179845938664, -0.906179845938664, -0.906179845938664, -0.906179845938664, -0.538469310105683, -0.538469310105683, -0.538469310105683, -0.538469310105683, -0.538469310105683, -0.538469310105683, -0.538469310105683, -0.538469310105683, -0.538469310105683, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.538469310105683, 0.538469310105683, 0.538469310105683, 0.538469310105683, 0.538469310105683, 0.538469310105683, 0.538469310105683, 0.538469310105683, 0.538469310105683, 0.906179845938664, 0.906179845938664, 0.906179845938664, 0.906179845938664, 0.906179845938664, 0.906179845938664, 0.906179845938664, 0.906179845938664, 0.906179845938664, 1.0, 1.0, 1.0},
    {0.422892523952102, 0.323954468010067, 0.073434516133251, -0.211446261976051, -0.397388984143318, -0.397388984143318, -0.211446261976051, 0.073434516133251, 0.323954468010067, 0.842645122263406, 0.645503613431194, 0.146323789900968, -0.421322561131703, -0.791827403332162, -0.791827403332162, -0.421322561131703, 0.146323789900968, 0.645503613431194, 1.0, 0.766044443118978, 0.17364817766693, -0.5, -0.939692620785908, -0.939692620785908, -0.5, 0.17364817766693, 0.766044443118978, 0.842645122263406, 0.645503613431194, 0.146323789900968, -0.421322561131703, -0.791827403332162, -0.791827403332162, -0.421322561131703, 0.146323789900968, 0.645503613431194, 0.422892523952102, 0.323954468010067, 0.073434516133251, -0.211446261976051, -0.397388984143318, -0.397388984143318, -0.211446261976051, 0.073434516133251, 0.323954468010067, 0.0, 0.0, 0.0},
    {0.0, 0.271830074625479, 0.416467836278931, 0.36623566881304, 0.144637761653452, -0.144637761653452, -0.36623566881304, -0.416467836278931, -0.271830074625479, 0.0, 0.541641843953716, 0.829843449442922, 0.729752082255154, 0.288201605489206, -0.288201605489206, -0.729752082255153, -0.829843449442922, -0.541641843953716, 0.0, 0.642787609686539, 0.984807753012208, 0.866025403784439, 0.342020143325669, -0.342020143325669, -0.866025403784438, -0.984807753012208, -0.64278760968654, 0.0, 0.541641843953716, 0.829843449442922, 0.729752082255154, 0.288201605489206, -0.288201605489206, -0.729752082255153, -0.829843449442922, -0.541641843953716, 0.0, 0.271830074625479, 0.416467836278931, 0.36623566881304, 0.144637761653452, -0.144637761653452, -0.36623566881304, -0.416467836278931, -0.271830074625479, 0.0, 0.0, 0.0},
    {0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.031604938271605, 0.031604938271605, 0.031604938271605, 0.031604938271605, 0.031604938271605, 0.031604938271605, 0.031604938271605, 0.031604938271605, 0.031604938271605, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.026590481694409, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.013162604725344, 0.0, 0.0, 0.0},
};
TABLE double QUADRATIC_FORM[19][9] = {
    {-0.5, 0.0, 0.0, 0.0, -0.5, 0.0, 0.0, 0.0, -0.5},
    {-0.08333333333333333, 0.0, 0.0, 0.0, -0.08333333333333333, 0.0, 0.0, 0.0, 0.16666666666666666},
    {-0.08333333333333333, 0.0, 0.0, 0.0, -0.08333333333333333, 0.0, 0.0, 0.0, 0.16666666666666666},
    {-0.08333333333333333, 0.0, 0.0, 0.0, 0.16666666666666666, 0.0, 0.0, 0.0, -0.08333333333333333},
    {-0.08333333333333333, 0.0, 0.0, 0.0, 0.16666666666666666, 0.0, 0.0, 0.0, -0.08333333333333333},
    {0.16666666666666666, 0.0, 0.0, 0.0, -0.08333333333333333, 0.0, 0.0, 0.0, -0.08333333333333333},
    {0.16666666666666666, 0.0, 0.0, 0.0, -0.08333333333333333, 0.0, 0.0, 0.0, -0.08333333333333333},
    {-0.041666666666666664, 0.0, 0.0, 0.0, 0.08333333333333333, -0.125, 0.0, -0.125, 0.08333333333333333},
    {-0.041666666666666664, 0.0, 0.0, 0.0, 0.08333333333333333, -0.125, 0.0, -0.125, 0.08333333333333333},
    {-0.041666666666666664, 0.0, 0.0, 0.0, 0.08333333333333333, 0.125, 0.0, 0.125, 0.08333333333333333},
    {-0.041666666666666664, 0.0, 0.0, 0.0, 0.08333333333333333, 0.125, 0.0, 0.125, 0.08333333333333333},
    {0.08333333333333333, -0.125, 0.0, -0.125, 0.08333333333333333, 0.0, 0.0, 0.0, -0.041666666666666664},
    {0.08333333333333333, -0.125, 0.0, -0.125, 0.08333333333333333, 0.0, 0.0, 0.0, -0.041666666666666664},
    {0.08333333333333333, 0.0, -0.125, 0.0, -0.041666666666666664, 0.0, -0.125, 0.0, 0.08333333333333333},
    {0.08333333333333333, 0.0, -0.125, 0.0, -0.041666666666666664, 0.0, -0.125, 0.0, 0.08333333333333333},
    {0.08333333333333333, 0.0, 0.125, 0.0, -0.041666666666666664, 0.0, 0.125, 0.0, 0.08333333333333333},
    {0.08333333333333333, 0.0, 0.125, 0.0, -0.041666666666666664, 0.0, 0.125, 0.0, 0.08333333333333333},
    {0.08333333333333333, 0.125, 0.0, 0.125, 0.08333333333333333, 0.0, 0.0, 0.0, -0.041666666666666664},
    {0.08333333333333333, 0.125, 0.0, 0.125, 0.08333333333333333, 0.0, 0.0, 0.0, -0.041666666666666664},
};

typedef struct {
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
} Surface;

typedef struct {
    double harmonics[HARMONICS];  // of the concentration on its surface, in the box's axes
    double held;            // solute in its ledger
    double evening;         // what makes its links' activity add up to the true one
    double returned;        // from that ledger in the next step, for each unit of area
    double uptake;
    double gradient[3];
} Sensed;

typedef struct {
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
    double arm[3];          // from its group's point of reference
    double arm_seen[3];     // the same at the last renewal
    double group_laps;      // how many boxes above the rest of the group its record lies
    i64 is_crowded;
    double trap[3];         // its centre
    double trap_stiffness;
    double wandered[3];     // since its partners were listed
    double carried_by_jump; // see join_images
    double slip_length;     // a wall's
    Sensed sensed;
    double activity;
    double mobility;
    double absorbs;
    i64 pattern;            // one more than its number, or 0
    double rotational_diffusion;
    double tumble_rate;
    double tumbling[3];     // what is left of a spheroid's tumble
} Body;

typedef struct {
    double cell[3];         // a particle's true place is their sum
    double rest[3];
} Centre;

typedef struct {
    double place[3];
    float radius;
    int next;               // in its bin, or -1
} Binned;

typedef struct {
    double load[6];         // see sum_bundle
    double drag[36];
    double spread[6];
    double swept[6];
    double weight;
    double created;
    double buried;
    double node_load[6];    // from covering and refilling
    double node_mass;
    double buried_by_jump;  // the part of carried_by_jump that others of its group have
} Totals;

typedef struct {
    double motion[6];
    double leak;
    double is_blocked;      // for a feature's turn. With it, a Trial fills a cache line
} Trial;

typedef struct {
    i64 contacts;           // how many of the listed neighbours are within reach
    double base[6];         // the next iterate is base + keep V + each contact's pull V'
    double keep[36];
    double matrix[36];      // matrix V = source + the contacts' load
    double source[6];
    double returned;        // mass that its links create: from the ledger, and from neighbours
} System;

typedef struct {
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
    double shaken[6];       // the random part of the load
} Contact;

typedef struct {
    double arms[6];         // what a Contact between spheroids has besides; see convex_film.py
    double own_rows[30];
    double other_rows[30];
    double own_slipping[FILM_MOTIONS];
    double slipping[FILM_MOTIONS];
    double resistance[FILM_MOTIONS];
} Film;

typedef struct {
    i64 body;
    i64 reach;              // rows of nodes run from -reach to reach in y and z
    i64 rows;               // start of its table of rows
    i64 changes;            // start of the nodes that this step covered or left
    i64 change_count;
    i64 change_capacity;
    i64 shift[3];           // how the body's cell moved in this step
    i64 bundles[Q];         // the number of each direction's bundle
} Outline;

typedef struct {
    i16 begin;
    i16 end;
} Row;

typedef struct {
    i16 x;
    i16 y;
    i16 z;
    i16 kind;               // 1 for a node that is covered, -1 for one that is left
    int neighbours;         // bit i: whether the particle covers the next node in direction i
} Change;

typedef struct {
    real value[GROUP];      // the f_ī that it returns; during the solve, for a body at rest
    real slope[GROUP];      // of that value against the wall's speed; see also lagged_of
    real arriving[GROUP];   // the f_i that the fluid node collides next
    i8 x[GROUP];            // that node's place, from its particle's cell; 0 for a solid
    i8 y[GROUP];
    i8 z[GROUP];
    i8 kind[GROUP];         // the rule in this step
    int nodes[GROUP];       // the index of that node, x
} LinkGroup;

typedef struct {
    int nodes[WRAP_NODES];  // a group's nodes for each k, if its bundle wraps
} Wrap;

typedef struct {
    double shape[SHAPE_SUMS];
    double flow[FLOW_SUMS];
} BundleSums;

typedef struct {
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
} Bundle;

typedef struct {
    i16 x;                  // a run of nodes along x that no fixed solid interrupts
    i16 y;
    i16 z;
    i16 length;
} Span;

typedef struct {
    float corners[9];
    float curvature[3];     // positive where it bends away from its normal
    float slack;            // how far it may stand out from the true solid
} Triangle;

typedef struct {
    int x;                  // a fluid node beside a solid of triangles
    int y;
    int z;
    int links;              // bit i: direction i leads into such a solid
} Rim;

typedef struct {
    double excess;          // an estimate of a span's excess mass
    double strayed;         // how many of its nodes have a density too far from 1
} Reading;

typedef struct {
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
    double flux_force[3];   // the part of the force that holds the flux at zero
    double fluid_momentum[3];
    i64 flux_axes[3];       // those along which the fluid can pass
    double tally[14];       // the bodies' momentum taken, flux and nodes; see tally_up
    double temperature;
    double noise[2];        // see noise_sizes
    i64 pairs_due;          // one more than the step in which the partners are listed anew
    double pairs_slid;
    double jump;            // how much faster the box above moves
    double offset;          // by how much it has slid
    double offset_seen;     // at the last renewal
    double offset_travel;   // since the lists were made
    double correction[4];   // see mend_plane
    double level;           // the mean concentration, a few steps ago
    double solute_sums[2];  // over the fluid nodes, of it and of 1
} Status;

typedef struct {
    Centre centre;
    double velocity[3];
} Joint;

typedef struct {
    double held[36];        // see prepare_solve
    double prescribed[6];
    double arm[3];
    double faster;          // than its group, along x
} Member;

typedef struct {
    int first;              // its joints, of which this one holds any prescribed motion
    int end;
    double mobility[36];
    double motion[8];       // the last two are room for a vector
} RigidPiece;

typedef struct {
    int kind;
    int ends[3];            // joints; the last is -1 unless it is a bend
    int first;              // of its strains
    int is_stiff;
    double length;
    double stiffness;
    double arms[9];         // of its ends, from their middle
} Bond;

typedef struct {
    int bond;               // a bend has three strains, and other bonds one
    int pieces[3];
    double gradient[9];     // against the place of each end
    double levers[18];      // the same against the motion of each end's piece
    double responses[18];   // of those motions to a force of 1
    double target;          // its rate + compliance x force
    double compliance;
    double force;
} Strain;

typedef struct {
    int pieces[2];          // the first, and the end
    int strains[2];
    i64 band;               // how far apart two strains of one piece can be
    i64 matrix;             // where its own starts
} Molecule;

typedef struct {
    double swept[6];        // by a member's faces with the rest of its group
    double buried;
} Hidden;

typedef struct {
    double of[6];           // a motion or a load
} Six;

typedef struct {
    i64 law;
    i64 kinds[2];           // -1 for any
    double cutoff;
    double parameters[3];   // of a table: its first distance, intervals a cell, and its start
} Potential;

typedef struct {
    double load[6];
    i64 partners;
} PairLoad;

typedef struct {
    float distance;         // from a node to the nearest fixed solid, if one is near
    int solid;
} Clearance;

typedef struct {
    double f[CROSSING];     // a node's populations that cross the plane, as seen beyond it
    double is_fluid;
} Crossing;

typedef struct {
    double gained[4];       // the mass and momentum that came in, less what went out
    double risen;           // the mass that went up through the plane, counted twice
    double weights[16];     // of the open links: w (1, c) (1, c)
} PlaneSums;

typedef struct {
    double mean;            // of its activity, whose samples are of the fit's degree
    double samples[SAMPLES];
    double cap;
    i64 map;                // one more than the number of its activity's map; 0 for a cap
    i64 slips;              // the number of its tables, one for each sample
} Pattern;

typedef struct {
    double moments[HARMONICS];
    double area;            // the rest are sums over its links
    double given[2];        // the activity, and its size
    double lost;            // to the fluid, from its ledger
    double absorbed;
    double sensed[8];       // see sense_link
} Survey;

typedef struct {
    double base;
    real radius;
    real screening;
    real surface[HARMONICS];
    real emitted[HARMONICS];
} Fit;

typedef struct {
    double of[PRODUCTS];    // the lower triangle of the fit's matrix, row by row
} Products;

typedef struct {
    i64 node;
    double sink;
    double source;
} WallNode;

typedef struct {
    double moment[9];       // the sum of r f over a body's links, with the slip term
    double strained[9];     // that term alone
    double film[9];         // the same for lubrication
    double pushed[9];       // and for repulsion and the like
    double power;
} Measure;

typedef struct {
    double place[3];        // unwrapped, and so are its velocities
    double velocity[3];
    double before[3];       // the velocity a step earlier
    double number;
} Tracer;

typedef struct {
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
} GridPart;

typedef struct {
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
} FluidPart;

typedef struct {
    i64 particle_count;
    i64 solid_count;
    i64 counts_solids;      // true on one rank, so that sums over ranks count solids once
    i64 *active;            // particles that touch the block, then the rank's others
    i64 *owned;
    i64 owned_count;
    i64 renew_every;
    double travel_limit;    // for which these lists and the outlines hold
    double travel_axes[3];  // 1 for each axis along which travel counts
} HeldPart;

typedef struct {
    Outline *outlines;
    i64 outline_count;
    Row *rows;
    Change *changes;
    double *slip_tables;
    double *live_tables;    // one for each particle, which a feature fills in at every step
    Triangle *triangles;
    float *bounds;          // the low and high corner of each box of a tree
} ShapesPart;

typedef struct {
    Bundle *bundles;        // the solids', then Q - 1 for each outline
    i64 *solid_bundles;     // where each solid's bundles start
    BundleSums *bundle_sums;
    LinkGroup *link_groups;
    Wrap *wraps;            // one for each group
    real *solid_cuts;
    Rim *rims;
} LinksPart;

typedef struct {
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
} NearPart;

typedef struct {
    Contact *contacts;
    Film *films;            // one for each contact, if there are spheroids
    int *found;             // on a GPU, how many contacts each listed neighbour has
    double contact_reach;
    double lubricates;      // 1 or 0
    i64 repulsion_law;
    double repulsion_length;
    double repulsion_scale;
    double repulsion_reach;
} GapsPart;

typedef struct {
    Totals *totals;
    Trial *trials;          // two iterates for each body
    System *systems;
} SolvePart;

typedef struct {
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
} JoinedPart;

typedef struct {
    Potential *potentials;
    i64 potential_count;
    double *splines;        // a cubic for each interval of each table
    double longest_cutoff;
    Centre *centres;
    int *partners;
    i64 partner_room;
    PairLoad *pair_loads;
} PairsPart;

typedef struct {
    float *velocities;
    i64 flow_stride;
    Clearance *clearances;  // null without solids
} ProbingPart;

typedef struct {
    i64 *imaged;            // the particles that have images here
    i64 *image_starts;      // and each one's outlines
    Crossing *crossings;
    PlaneSums *plane_sums;  // for each row beside the plane, and then their total
} PlanePart;

typedef struct {
    double *concentrations; // two copies, which take turns
    i64 solute_stride;
    i64 substeps;
    double diffusivity;
    double decay;
    double background;
    double *span_sums;
    WallNode *wall_nodes;
    double *plane_rows;     // at open faces: the concentration, flow and openness of two layers
    Pattern *patterns;
    float *activity_maps;
    double *sample_slips;
    Fit *fits;              // for each particle
    double *spilled;        // for each node, see solute_row
    real *link_gains;       // for each link, what its node gains in a step
    double *traded;         // for each body, with the nodes that it has covered and left
    i64 *outline_starts;    // for each particle that touches the block
    Survey *surveys;
    Products *products;
    Products *factors;      // for each owned particle
    Sensed *news;           // on its way to other ranks
} SolutePart;

typedef struct {
    Measure *measures;      // one for each body
} StressPart;

typedef struct {
    Tracer *tracers;
    i64 tracer_count;
    double tracer_diffusivity;
} TracingPart;

typedef struct {
    real *viscosities;      // each node's, in its last collision
    double law[LAW_PARAMETERS];
    double *coarse;         // a fixed field over the whole box, which films feel
    i64 coarse_size[3];
} ViscousPart;

typedef struct {
    Body *bodies;           // this rank's particles, then the solids, then any images
    Status *status;
    i64 threads;
    i64 seed;
    GridPart grid;
    FluidPart fluid;
    HeldPart held;
    ShapesPart shapes;
    LinksPart links;
    NearPart near;
    GapsPart gaps;
    SolvePart solve;
    JoinedPart joined;
    PairsPart pairs;
    ProbingPart probing;
    PlanePart plane;
    SolutePart solute;
    StressPart stress;
    TracingPart tracing;
    ViscousPart viscous;
} World;

#endif
