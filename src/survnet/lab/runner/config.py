"""The schema of config.yaml. docs/reproducing/config.md explains each key."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal, Self, TypeVar, get_args, get_origin

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PositiveInt,
    StringConstraints,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from survnet.core.options import OptionValue
from survnet.errors import InputError

# A study's grid has a variant for each of these targets. A variant is a nested block of the config,
# whose keys replace those of its base. (The class `Variant` below is a variant of a method.)
BASE_VARIANTS = {"quick": "full", "benchmark": "full", "ablation": "benchmark"}
VARIANTS = ("full", *BASE_VARIANTS)
MAX_SEED = 2**63 - 1  # the most that runs.parquet can hold; each engine reduces it further
URL_TEMPLATE = r"^https?://([^{}]|\{(file|github_repo|commit|path)\})+$"
# Snakemake's --config passes YAML's null as a string.
NULLS = (None, "", "null", "Null", "NULL", "~", "None")

Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
NodeCount = Annotated[int, Field(ge=24)]
Seed = Annotated[int, Field(ge=0, le=MAX_SEED)]
VariantName = Annotated[str, StringConstraints(pattern=r"^[^@]+$")]
MethodLabel = Annotated[str, StringConstraints(pattern=r"^[^@]+(@(auto|scip|gurobi))?$")]


def matches_any(name: str, patterns: Iterable[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


class Block(BaseModel):
    # Values are coerced because Snakemake's --config passes nested numbers as strings.
    model_config = ConfigDict(extra="forbid", frozen=True)

    @field_validator("*", mode="before")
    @classmethod
    def _read_null(cls, value: Any, info: ValidationInfo) -> Any:
        return _null_as_empty(value, cls.model_fields[str(info.field_name)].annotation)


def _null_as_empty(value: Any, kind: Any) -> Any:
    """Replace null by the empty value of the type `kind`, if the type has one."""
    container = get_origin(kind)
    if container is dict and isinstance(value, Mapping):
        _, item_kind = get_args(kind)
        return {key: _null_as_empty(item, item_kind) for key, item in value.items()}
    if value not in NULLS:
        return value
    if container is list:
        return []
    if container is dict or kind is Only:
        return {}
    return None if type(None) in get_args(kind) else value


class Only(Block):
    """Shell-style patterns that narrow every study. An empty list keeps all."""

    instances: list[str] = []
    problems: list[str] = []
    methods: list[str] = []

    def keeps(self, kind: Literal["instances", "problems", "methods"], name: str) -> bool:
        patterns = getattr(self, kind)
        return not patterns or matches_any(name, patterns)


class Common(Block):
    """The top-level keys."""

    data_dir: str | None
    download_from: Annotated[str, StringConstraints(pattern=URL_TEMPLATE)] | None
    time_limit: Seconds | Literal["paper"]
    quick_time_limit: Seconds
    benchmark_time_limit: Seconds
    ablation_time_limit: Seconds = 10
    memory_limit: PositiveInt
    engine: Literal["auto", "scip", "gurobi"]
    seed: Seed
    solver_seeds: list[Seed] = []
    replicates: PositiveInt | None
    baseline: str | None = None
    start_from: str | None = None
    enumeration: bool = True
    only: Only


Parameter = Literal["alpha", "root", "max_ring", "keep_existing", "best_effort"]


class OwnFile(Block):
    """A user's network, or a folder or glob of them, which form the named `family`.

    Without `parameters`, each network is solved with every parameter set of the study. The keys
    from `encoding` to `snap` are the options of `read_graph`.
    """

    path: str
    nodes: str | None = None
    name: str | None = None
    family: str | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | list[str] | None = None
    columns: dict[str, str | None] | None = None
    existing_values: str | list[str] | None = None
    coordinates: Literal["degrees", "plane"] | None = None
    cost_per_km: Annotated[float, Field(gt=0)] | None = None
    undirected: bool | None = None
    length_unit: Literal["km", "m", "mi", "ft"] | None = None
    repeated_rows: Literal["once", "ducts"] | None = None
    matrix_zero: Literal["free", "no-link"] | None = None
    requirement: Annotated[int, Field(ge=0, le=2)] | None = None
    snap: Annotated[float, Field(ge=0)] | None = None
    parameters: dict[Parameter, bool | int | float | str] | None = None


class Ordinary(Block):
    """A network from no paper: a public `file`, or a `shape` with its generator's `arguments`."""

    problem: str
    parameters: dict[Literal["alpha", "max_ring"], int | float] = {}
    file: str | None = None
    shape: Literal[
        "mesh", "street_map", "all_pairs", "towns", "spokes", "scale_free", "backbone"
    ] = "mesh"
    arguments: dict[str, int | bool | str] = {}


class Variant(Block):
    """A `method` with other `options`, or a `command` that runs the user's own program.

    An option with a list of values makes a variant for each. The program gets its instance in
    this `format`, and is run again when it or a file of `depends_on` changes.
    """

    method: str | None = None
    options: dict[str, OptionValue | Annotated[list[OptionValue], Field(min_length=1)]] = {}
    command: str | None = None
    format: Literal["json", "stp", "csv"] = "json"
    depends_on: list[str] = []

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if (self.method is None) == (self.command is None) or (self.command and self.options):
            raise ValueError("give either a method and its options, or a command")
        return self


class Ablation(Block):
    """Named lists of instance patterns, and the families on which each switch of `best` is off."""

    families: dict[str, list[str]]
    switches: dict[str, list[str]]

    @model_validator(mode="after")
    def _has_its_families(self) -> Self:
        for switch, families in self.switches.items():
            if unknown := [family for family in families if family not in self.families]:
                raise ValueError(f"{switch}: there is no family {unknown[0]!r}")
        return self


def ablated_label(switch: str) -> str:
    return f"best-no-{switch.replace('_', '-')}"


class Grid(Block):
    """A study's block. Each study adds the keys that describe its instances."""

    methods: dict[str, list[MethodLabel]]
    variants: dict[VariantName, Variant] = {}
    time_limit: Seconds | None = None
    instance_limits: dict[str, Seconds] = {}
    method_limits: dict[str, Seconds] = {}
    sample: list[str] = []
    narrow: dict[str, list[str]] = {}
    replicated: dict[str, list[str]] = {}
    files: list[str | OwnFile] = []
    scaling: list[NodeCount] = []
    overrun: dict[Literal["complete", "clustered", "planar"], list[NodeCount]] = {}
    ordinary: dict[str, Ordinary] = {}
    ablate: dict[str, Ablation] = {}


@dataclass(frozen=True)
class Config:
    """`grids[variant][study]` is a study's block, after the variant has replaced its keys."""

    common: Common
    grids: dict[str, dict[str, Grid]]


Model = TypeVar("Model", bound=Block)


def parse_config(raw: Mapping[str, Any], schemas: Mapping[str, type[Grid]]) -> Config:
    """Validate a whole config, given the schema of each study's block. Raises `InputError`."""
    common = _validate(Common, {key: raw[key] for key in raw if key not in schemas})
    grids: dict[str, dict[str, Grid]] = {variant: {} for variant in VARIANTS}
    for name, schema in schemas.items():
        full = _mapping(raw.get(name), name)
        overlays = {variant: full.pop(variant, None) for variant in BASE_VARIANTS}
        blocks = {"full": full}
        grids["full"][name] = _with_ablation(_validate(schema, full, name))
        for variant, overlay in overlays.items():
            keys = {} if overlay in NULLS else _mapping(overlay, f"{name}.{variant}")
            blocks[variant] = blocks[BASE_VARIANTS[variant]] | keys
            grids[variant][name] = _with_ablation(_validate(schema, blocks[variant], name, variant))
    return Config(common, grids)


def _with_ablation(grid: Grid) -> Grid:
    """Expand the key `ablate` into the `methods`, `variants`, `narrow` and `sample` it replaces."""
    if not grid.ablate:
        return grid
    methods, variants = {}, {}
    narrow: dict[str, list[str]] = {}
    for problem, ablation in grid.ablate.items():
        methods[problem] = ["best"]
        narrow[f"{problem}/best"] = []
        for switch, families in ablation.switches.items():
            label = ablated_label(switch)
            patterns = [pattern for family in families for pattern in ablation.families[family]]
            methods[problem].append(label)
            variants[label] = Variant(method="best", options={switch: False})
            narrow[f"{problem}/{label}"] = patterns
            narrow[f"{problem}/best"] += sorted(set(patterns) - set(narrow[f"{problem}/best"]))
    sample = [pattern for problem in methods for pattern in narrow[f"{problem}/best"]]
    keys = {"methods": methods, "variants": variants, "narrow": narrow, "sample": sample}
    return grid.model_copy(update=keys)


def _mapping(block: Any, key: str) -> dict[str, Any]:
    if not isinstance(block, Mapping):
        raise InputError(f"config: {key}: expected a block of keys, not {block!r}")
    return dict(block)


def _validate(schema: type[Model], block: dict[str, Any], *path: str) -> Model:
    try:
        return schema.model_validate(block)
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            key = ".".join(map(str, (*path, *fault["loc"])))
            if fault["type"] == "extra_forbidden":
                faults.append(f"{key}: unknown key")
            else:
                faults.append(f"{key}: {fault['msg']} (got {fault['input']!r})")
        raise InputError("config: " + "; ".join(faults)) from None
