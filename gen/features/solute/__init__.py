"""A solute, and the particles that it drives.

Around each sphere, the concentration is fitted with harmonics in every step. The fit gives the
slip, fills the nodes that the sphere leaves, and tells the staircase of its links how the true
surface lies. Other bodies, and those that absorb, keep only a mean and a gradient.
"""

import math

import numpy as np

DEGREE = 4
HARMONICS = (DEGREE + 1) ** 2
SAMPLES = 8 * math.ceil((DEGREE + 1) * (2 * DEGREE + 1) / 8)  # whole vectors


def _quadrature() -> list[list[float]]:
    """Unit vectors and weights, whose means are exact for a product of two harmonics."""
    x, weights = np.polynomial.legendre.leggauss(DEGREE + 1)
    turns = 2 * np.pi * np.arange(2 * DEGREE + 1) / (2 * DEGREE + 1)
    rows = [
        [a, np.sqrt(1 - a * a) * np.cos(t), np.sqrt(1 - a * a) * np.sin(t), w / 2 / len(turns)]
        for a, w in zip(x, weights, strict=True)
        for t in turns
    ]
    return np.round(rows + [[1, 0, 0, 0]] * (SAMPLES - len(rows)), 15).T.tolist()


OPTIONS = {"SOLUTE": (0, "there is a solute")}
CONSTANTS = {
    "HARMONIC_DEGREE": DEGREE,
    "HARMONICS": HARMONICS,
    "PRODUCTS": HARMONICS * (HARMONICS + 1) // 2,
    "SAMPLES": SAMPLES,
    "QUADRATURE": _quadrature(),
    "SHELL": 2.0,  # cells around a sphere whose nodes are fitted
    "LEAST_FITTED": 2.0,  # radius
    "MAP_SIDE": 65,  # of the map of an activity
    "SOLUTE_BLOWN_UP": 1e40,
    "LEVEL_EVERY": 64,  # steps between renewals of the level
}
TABLES = {"SAMPLE": _quadrature()}
RECORDS = {
    "Sensed": """
        double harmonics[HARMONICS];  // of the concentration on its surface, in the box's axes
        double held;            // solute in its ledger
        double evening;         // what makes its links' activity add up to the true one
        double returned;        // from that ledger in the next step, for each unit of area
        double uptake;
        double gradient[3];
    """,
    "Body": """
        Sensed sensed;
        double activity;
        double mobility;
        double absorbs;
        i64 pattern;            // one more than its number, or 0
    """,
    "Pattern": """
        double mean;            // of its activity, whose samples are of the fit's degree
        double samples[SAMPLES];
        double cap;
        i64 map;                // one more than the number of its activity's map; 0 for a cap
        i64 slips;              // the number of its tables, one for each sample
    """,
    "Survey": """
        double moments[HARMONICS];
        double area;            // the rest are sums over its links
        double given[2];        // the activity, and its size
        double lost;            // to the fluid, from its ledger
        double absorbed;
        double sensed[8];       // see sense_link
    """,
    # Its series leaves out `base`: the background towards which the solute decays, or else the
    # last mean, which keeps the digits.
    "Fit": """
        double base;
        real radius;
        real screening;
        real surface[HARMONICS];
        real emitted[HARMONICS];
    """,
    "Products": """
        double of[PRODUCTS];    // the lower triangle of the fit's matrix, row by row
    """,
    "WallNode": """
        i64 node;
        double sink;
        double source;
    """,
    "Status": """
        double level;           // the mean concentration, a few steps ago
        double solute_sums[2];  // over the fluid nodes, of it and of 1
    """,
    "World.solute": """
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
    """,
}
