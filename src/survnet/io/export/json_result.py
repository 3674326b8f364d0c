"""A result as JSON, with the parameters that it was solved with."""

import json

from survnet.io.export.design import SolvedInstance


def as_json(solved: SolvedInstance) -> str:
    document = solved.result.to_dict() | {"parameters": solved.parameters}
    return json.dumps(document, allow_nan=False)
