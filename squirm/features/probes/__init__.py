"""The flow at any points, and writers that record it."""

from typing import ClassVar

from squirm.engine.feature import Feature, JobOutput
from squirm.engine.state import State
from squirm.features.probes.mean_flow import FILE, MeanFlow
from squirm.features.probes.table import ProbesCSV


class Probes(Feature):
    name = "probes"
    keys: ClassVar = {"points": "length"}
    outputs: ClassVar = {
        "probes_every": JobOutput("probes.csv", ProbesCSV, options={"probes": "points"}),
        "mean_flow_every": JobOutput(FILE, MeanFlow, options={"mean_flow_around": "around"}),
    }

    def is_used(self, state: State) -> bool:
        return False
