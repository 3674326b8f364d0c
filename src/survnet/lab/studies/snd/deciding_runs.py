"""The day on which the study's newer tests were stated, and the builder of their commands."""

from functools import partial

from survnet.lab.report.claims.commands import snakemake_command

STATED_ON = "2027-01-02"  # the day on which the newer tests were stated; see `stated_on`


# In a command, one replicate of Grid or Grid+ is two graphs, one for each cost function.
command = partial(snakemake_command, "snd")
