// ---- Bonds: their strains, and their loads on the particles ----

#include "grid.h"

#define BONDS_KERNEL(name) OPTIONAL(BONDS, name)

// The items are the owned particles.
BONDS_KERNEL(place_joints)
{
    if (w->joined.joint_of[item] < 0)
        return;
    const Body *body = w->bodies + w->held.owned[item];
    Joint *joint = w->joined.joints + w->joined.joint_of[item];
    find_centre(&body->surface, &joint->centre);
    EACH(k, 3) joint->velocity[k] = body->motion[k];
}

// The rate of a strain at the last step's velocities, without the images' own.
INLINE double old_rate(const World *w, const Bond *bond, const Strain *strain)
{
    double rate = 0;
    EACH(end, 2 + (bond->kind == BOND_BEND))
        rate += dot(strain->gradient + 3 * end, w->joined.joints[bond->ends[end]].velocity);
    return rate;
}

INLINE void stretch(const World *w, const Bond *bond, const double *apart, double slower)
{
    Strain *strain = w->joined.strains + bond->first;
    double relative[3], r, swing, tension = 0, slope = 0;
    EACH(k, 3)
        relative[k] = w->joined.joints[bond->ends[1]].velocity[k]
                      - w->joined.joints[bond->ends[0]].velocity[k];
    relative[0] -= slower;
    distance_strain(apart, relative, &r, strain->gradient, &swing);
    const double old = old_rate(w, bond, strain), slide = -slower * strain->gradient[3];
    if (bond->kind == BOND_ROD) {
        rod_row(old, slide, swing, MIDPOINT, bond->length, r, &strain->target);
        return;
    }
    if (bond->kind == BOND_SPRING)
        spring_law(r, bond->length, bond->stiffness, &tension, &slope);
    else
        fene_law(fmin(r, bond->length * (1 - 1e-9)), bond->length, bond->stiffness, &tension,
                 &slope);
    strain->force = -tension;
    if (bond->is_stiff)
        elastic_row(old, slide, swing, MIDPOINT, slope, tension, &strain->target,
                    &strain->compliance);
}

INLINE void bend(const World *w, const Bond *bond, const double *sides, const double *slower)
{
    ROLLED EACH(k, 3)
    {
        Strain *strain = w->joined.strains + bond->first + k;
        const double axis[3] = {(double)(k == 0), (double)(k == 1), (double)(k == 2)};
        double bent, tension, slope;
        bend_strain(sides, sides + 3, axis, &bent, strain->gradient);
        spring_law(bent, 0, bond->stiffness, &tension, &slope);
        strain->force = -tension;
        const double slide = slower[0] * strain->gradient[0] - slower[1] * strain->gradient[6];
        if (bond->is_stiff)
            elastic_row(old_rate(w, bond, strain), slide, 0, MIDPOINT, slope, tension,
                        &strain->target, &strain->compliance);
    }
}

// A soft bond has its force after this.
BONDS_KERNEL(strain_bonds)
{
    Bond *bond = w->joined.bonds + item;
    const Joint *joints = w->joined.joints;
    const int is_bend = bond->kind == BOND_BEND;
    double sides[6] = {0, 0, 0, 0, 0, 0}, slower[2] = {0, 0};
    UNROLL EACH(n, 2) if (!n || is_bend) slower[n] = between_centres(
        w, &joints[bond->ends[n]].centre, &joints[bond->ends[n + 1]].centre, sides + 3 * n);
    UNROLL EACH(k, 3)
    {
        const double middle = is_bend ? (sides[3 + k] - sides[k]) / 3 : -sides[k] / 2;
        bond->arms[k] = -sides[k] - middle, bond->arms[3 + k] = -middle;
        bond->arms[6 + k] = sides[3 + k] - middle;
    }
    if (is_bend)
        bend(w, bond, sides, slower);
    else
        stretch(w, bond, sides, slower[0]);
}

// Beyond half the box, a bond would jump to another image.
INLINE int is_broken(const World *w, const Bond *bond)
{
    double apart[3];
    int is_long = 0;
    UNROLL EACH(k, 3)
    {
        apart[k] = bond->arms[3 + k] - bond->arms[k];
        is_long |=
            w->grid.periodic[k] && fabs(apart[k]) > (double)w->grid.size[k] / 2 - 2 * SPEED_LIMIT;
    }
    return is_long || (bond->kind == BOND_FENE && dot(apart, apart) >= bond->length * bond->length);
}

#define EACH_END(strain, end, joint) \
    for (int k_ = w->joined.end_starts[joint], strain, end; \
         k_ < w->joined.end_starts[joint + 1] \
         && (strain = w->joined.ends[k_] / 3, end = w->joined.ends[k_] % 3, 1); \
         k_++)

INLINE void add_bond_forces(const World *w, i64 joint, int is_stiff, double *force)
{
    EACH_END(n, end, joint)
    {
        const Strain *strain = w->joined.strains + n;
        if (w->joined.bonds[strain->bond].is_stiff == is_stiff)
            UNROLL EACH(k, 3) force[k] += strain->force * strain->gradient[3 * end + k];
    }
}

HOOK(BONDS, at_system)
{
    const i64 joint = w->joined.joint_of[item];
    if (joint < 0)
        return;
    add_bond_forces(w, joint, 0, system->source);
    EACH_END(n, end, joint)
    if (!end && is_broken(w, w->joined.bonds + w->joined.strains[n].bond))
        report(w, w->bodies + w->held.owned[item], BROKEN, w->joined.strains[n].bond);
}

HOOK(BONDS, at_balance)
{
    const i64 joint = w->joined.joint_of[item];
    if (joint < 0)
        return;
    double *pressed = w->bodies[w->held.owned[item]].pressed, solved[6];
    EACH(k, 6) solved[k] = joint < w->joined.member_count ? w->joined.member_loads[joint].of[k] : 0;
    add_bond_forces(w, joint, 0, pressed);
    add_bond_forces(w, joint, 1, solved);
    EACH(k, 6) residual[k] += solved[k], pressed[k] += solved[k];
}

HOOK(BONDS, at_moment)
{
    const i64 joint = w->joined.joint_of[item];
    if (joint < 0)
        return;
    if (joint < w->joined.member_count)
        force_moment(w->joined.members[joint].arm, w->joined.member_loads[joint].of, moment);
    EACH_END(n, end, joint)
    {
        const Strain *strain = w->joined.strains + n;
        double force[3];
        EACH(k, 3) force[k] = strain->force * strain->gradient[3 * end + k];
        force_moment(w->joined.bonds[strain->bond].arms + 3 * end, force, moment);
    }
}
