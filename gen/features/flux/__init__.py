"""`zero_flux`."""

RECORDS = {
    "Status": """
        double flux_force[3];   // the part of the force that holds the flux at zero
        double fluid_momentum[3];
        i64 flux_axes[3];       // those along which the fluid can pass
        double tally[14];       // the bodies' momentum taken, flux and nodes; see tally_up
    """,
}
