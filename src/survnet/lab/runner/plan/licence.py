"""Gurobi's licence as the machine that started the workflow sees it.

Each job on a cluster plans again, and its node may have another licence. So the first answer is
passed on to the jobs in the environment.
"""

import json
import os
from dataclasses import asdict

from survnet.mip.engines.environment import release_environment
from survnet.mip.engines.licence import Licence, gurobi_licence

VARIABLE = "SURVNET_PLANNED_LICENCE"


def planned_licence() -> Licence:
    if VARIABLE not in os.environ:
        os.environ[VARIABLE] = json.dumps(asdict(gurobi_licence()))
        release_environment()  # Snakemake lives on, and its jobs need Gurobi's seat
    return Licence(**json.loads(os.environ[VARIABLE]))
