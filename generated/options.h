// Written by `squirm generate`. Change its sources instead of this file.
#ifndef SQUIRM_OPTIONS_H
#define SQUIRM_OPTIONS_H

// From gen/records.py
#ifndef SINGLE
#define SINGLE 0  // populations in single precision
#endif
#ifndef IMPLICIT
#define IMPLICIT 1  // the motion is solved with its links, which are tight; else the paper's scheme
#endif
#ifndef INTERPOLATED
#define INTERPOLATED 1  // links meet the true surface; else they bounce back halfway
#endif
#ifndef MIDPOINT
#define MIDPOINT 0  // loads are those of the mean of the old and the new motion
#endif
#ifndef PARTICLES
#define PARTICLES 1  // whether there are any. Without them, each PARTICLE_KERNEL is empty
#endif
#ifndef TRIANGLES
#define TRIANGLES 0  // whether particles meet a solid that has no closed form
#endif
#ifndef SPHEROIDS
#define SPHEROIDS 0  // whether any particle is not a sphere
#endif
#ifndef LOCAL_RATES
#define LOCAL_RATES 0  // each node relaxes at rates of its own
#endif
#ifndef SLIP_DEGREE
#define SLIP_DEGREE 0  // of the series of slip modes; 0 for spheres with only B1 and B2
#endif
#ifndef TABLE_DEGREE
#define TABLE_DEGREE 0  // of the slips without symmetry; 0 if there are none
#endif
#ifndef BONDS
#define BONDS 0  // some particles are joined
#endif
#ifndef CROWDED
#define CROWDED 0  // members of a rigid group touch or overlap
#endif
#ifndef THERMAL
#define THERMAL 0  // the fluid and the films fluctuate
#endif
#ifndef POTENTIALS
#define POTENTIALS 0  // pairs of particles have a potential
#endif
#ifndef TRAPS
#define TRAPS 0  // some particle is in a trap
#endif
#ifndef KEEPS_FLOW
#define KEEPS_FLOW 0  // the sweep stores each node's velocity
#endif
#ifndef SHEAR
#define SHEAR 0  // the box above this one slides along x
#endif
#ifndef SLIP_WALLS
#define SLIP_WALLS 0  // some wall has a slip length
#endif
#ifndef SOLUTE
#define SOLUTE 0  // there is a solute
#endif
#ifndef TRACERS
#define TRACERS 0  // there are tracers
#endif
#ifndef TURNS
#define TURNS 0  // some particle turns or tumbles at random
#endif
#ifndef VISCOSITY_LAW
#define VISCOSITY_LAW 0  // the number of a law in LAWS; 0 is a fixed field
#endif

#endif
