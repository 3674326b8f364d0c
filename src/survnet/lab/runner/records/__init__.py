"""What the workflow stores about its runs.

model, schema, graph_digest   a record, and a row of runs.parquet
store, manifests              a file for each finished run, and the list of each output's records
history                       all finished runs of a study, wherever they are stored
gather, stored, baseline      writing and reading runs.parquet
shipped, recheck              runs that are passed on to other machines, and checking them there
"""

from survnet.lab.runner.records.model import PreprocessRecord, RunRecord

__all__ = ["PreprocessRecord", "RunRecord"]
