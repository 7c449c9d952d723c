// ---- The kernels that every run has. The features' follow them. ----

#include "fluid/control.h"
#include "fluid/fields.h"
#include "fluid/sweep.h"
#include "bodies/covering.h"
#include "bodies/inside.h"
#include "bodies/moving.h"
#include "links/closing.h"
#include "links/reflect.h"
#include "links/renewal.h"
#include "links/rims.h"
#include "motion/neighbours.h"
#include "motion/solve.h"
