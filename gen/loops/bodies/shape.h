// ---- A particle's shape ----
//
// The loops know a particle's shape only through these, which each shape's file defines. Vectors
// count from the particle's centre.
//
//   form_of(surface)                   the shape as it lies now: a Form
//   bounding_radius, least_radius      how far it reaches at most, and at least
//   covered_row(form, corner, y, z)    the run of nodes that it covers in a row
//   chord(form, r, c, &middle)         where a line crosses it
//   outward(form, r, normal)           the unit normal near r
//   support(form, normal)              how far it reaches in a direction
//   into_sphere, out_of_sphere         to and from the space in which it is a sphere
//   spin_tensor(body, tensor)          its inertia for turning
//
// bodies/slip.h adds where a link cuts it, and motion/contacts.h its gap to a neighbour.

#include "grid.h"
#include "bodies/sphere.h"
#include "bodies/spheroid.h"
