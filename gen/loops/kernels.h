// ---- All the kernels ----
//
// The driver defines these options before it compiles, so a run pays only for what it uses:
//
//   SINGLE           populations in single precision
//   MULTIREFLECTION  the default coupling, and otherwise the paper's bounce-back
//   PARTICLES        whether there are any. Without them, each PARTICLE_KERNEL is empty
//   TRIANGLES        whether particles meet a solid that has no closed form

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
#include "motion/solve.h"
