"""Each study's name, and its folder in `survnet.lab.studies`."""

MODULES = {
    "star": "star",
    "augment": "augment",
    "snd": "snd",
    "gmbv": "gmbv",
    "2ecmbv": "ecmbv",
    "rings": "rings",
}
