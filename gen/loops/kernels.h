// ---- All the kernels ----
//
// The driver defines these options before it compiles, so a run pays only for what it uses:
//
//   SINGLE           populations in single precision
//   MULTIREFLECTION  the default coupling, and otherwise the paper's bounce-back
//   PARTICLES        whether there are any. Without them, each PARTICLE_KERNEL is empty
//   TRIANGLES        whether particles meet a solid that has no closed form
//   SPHEROIDS        whether any particle is not a sphere
//   SLIP_DEGREE      of the series of slip modes; 0 for spheres with only B1 and B2
//   TABLE_DEGREE     of the slips without symmetry; 0 if there are none
//   SHEAR            Lees-Edwards boundaries. Without them, each SHEAR_KERNEL is empty
//   THERMAL          noise. Links then use halfway bounce-back, and the motion its midpoint rule
//   TURNS            whether any particle turns or tumbles at random

#include "fluid/control.h"
#include "fluid/fields.h"
#include "fluid/sweep.h"
#include "bodies/covering.h"
#include "bodies/inside.h"
#include "bodies/outlines.h"
#include "links/closing.h"
#include "links/reflect.h"
#include "links/renewal.h"
#include "links/rims.h"
#include "motion/measures.h"
#include "motion/neighbours.h"
#include "motion/solve.h"
#include "shear/images.h"
#include "shear/plane.h"
