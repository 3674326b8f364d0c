"""The studies by name. Each has a module of the given name here and in `survnet.report`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from survnet.study.experiment import Study

MODULES = {
    "star": "star",
    "augment": "augment",
    "snd": "snd",
    "gmbv": "gmbv",
    "2ecmbv": "ecmbv",
    "rings": "rings",
}


def find_study(name: str) -> "Study[Any]":
    study: Study[Any] = import_module(f"survnet.study.{MODULES[name]}").STUDY
    return study
