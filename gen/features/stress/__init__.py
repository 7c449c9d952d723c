"""Stresslets, power and the solids' torques. A step does nothing for them."""

RECORDS = {
    "Measure": """
        double moment[9];       // the sum of r f over a body's links, with the slip term
        double strained[9];     // that term alone
        double film[9];         // the same for lubrication
        double pushed[9];       // and for repulsion and the like
        double power;
    """,
    "World.stress": """
        Measure *measures;      // one for each body
    """,
}
