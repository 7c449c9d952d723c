// ---- A particle's shape ----
//
// The loops know a particle's shape only through these, which each shape's file defines. Vectors
// count from the particle's centre.
//
//   Form         form_of(body)                   the shape as it lies now
//   Row          covered_row(form, corner, y, z) the run of nodes that it covers in a row
//   double       chord(form, r, c, &middle)      where a line crosses it
//   void         outward(form, r, normal)        the unit normal near r
//   LinkForm     link_form(body, axes)           the shape in a bundle's own axes
//   void         cut_links(form, r, &q, &slip)   where links cut it, and the slip along them
//   double       gap_to(w, body, other, image, normal, &curvature)   towards a neighbour

#include "bodies/sphere.h"
