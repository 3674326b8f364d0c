"""The studies by name. Each has a folder of the given name in `survnet.lab.studies`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from survnet.lab.runner.experiment import Study

MODULES = {
    "star": "star",
    "augment": "augment",
    "snd": "snd",
    "gmbv": "gmbv",
    "2ecmbv": "ecmbv",
    "rings": "rings",
}


def find_study(name: str) -> "Study[Any]":
    study: Study[Any] = import_module(f"survnet.lab.studies.{MODULES[name]}.grid").STUDY
    return study
