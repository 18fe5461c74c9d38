"""The options and results. Each means what the flag or JSON field of that name does."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict, Union

from ._process import Record, camel_case, process

#: The text itself, or the path of a file that holds it.
Text = Union[str, "os.PathLike[str]"]
Lattice = Literal["cubic", "fcc", "square", "triangular", "bcc", "diamond", "tetrahedral"]


class Matrix(TypedDict):
    alphabet: str
    rows: Sequence[Sequence[float]]


class _Model(TypedDict, total=False):
    lattice: Lattice
    energy: Text | Matrix


class FitOptions(_Model, total=False):
    hydrophobic: str
    substitute: str
    chain: str


class _Reading(FitOptions, total=False):
    input_format: str
    relative: bool


class _Boxed(TypedDict, total=False):
    box: str | Sequence[int]


class ScoreOptions(_Reading, _Boxed, total=False):
    native: Text


class _Job(_Reading, total=False):
    native: Text
    threads: int
    time: float | str
    coordinator: str
    token: str
    tls: bool
    tls_ca: str


class _Search(TypedDict, total=False):
    seed: int
    population: int
    interval: int
    schedule: str
    max_intervals: int
    max_evaluations: int


class FoldOptions(_Job, _Search, _Boxed, total=False):
    algorithm: Literal["swarm", "firefly"]
    start: Text
    top: int
    target: float | Literal["optimal"]
    stall: float | str
    initial_temperature: float
    cooling: float
    stop_when_frozen: bool
    follow: Literal["sof", "closer"]


class ExactOptions(_Job, _Boxed, total=False):
    count: bool
    top: int


class ThermoOptions(_Job, _Search, total=False):
    exact: bool
    temperatures: str | tuple[float, float, int]


class _Competing(_Boxed, total=False):
    temperature: float
    among: Text | Sequence[str]
    threads: int


class StabilityOptions(_Reading, _Competing, total=False):
    moves: Text
    mutants: bool


class DesignOptions(_Model, _Competing, total=False):
    relative: bool
    top: int
    time: float | str
    seed: int
    max_intervals: int
    fix: str | Mapping[int, str]
    composition: str | Mapping[str, int]


class Result(Record):
    """A fold and its energy. A notebook shows it as a picture. A field that is absent is None."""

    id: str
    description: str | None
    sequence: str
    lattice: Lattice
    energy_model: str
    matrix: Matrix | None
    hydrophobic: str | None
    box: str | None
    energy: float
    moves: str
    coordinates: list[list[int]]
    crmsd: float | None
    drmsd: float | None

    def svg(self) -> str:
        """The fold as the text of an SVG file."""
        names = ("sequence", "lattice", "energy_model", "matrix", "hydrophobic", "moves")
        fold = json.dumps({camel_case(name): self[name] for name in names if name in self})
        return str(process().ask({"call": "picture", "arguments": [fold]}))

    def _repr_svg_(self) -> str:
        return self.svg()


class RankedFold(Record):
    energy: float
    moves: str
    coordinates: list[list[int]]


class _RunResult(Result):
    evaluations: int
    seconds: float
    stop_reason: str
    folds: list[RankedFold]
    replay: str


class _BoundedResult(_RunResult):
    lower_bound: float
    optimal: bool
    proof: str


class FoldResult(_BoundedResult):
    algorithm: str
    seed: int
    population: int
    intervals: int
    last_improved: float


class ExactResult(_BoundedResult):
    degeneracy: int | None


class ThermoResult(_RunResult):
    levels: list[Record]
    curves: list[Record]
    peaks: list[Record]
    converged: bool
    doubts: list[str]
    reliable_from: float | None


class Mutant(Record):
    """Its original residue is `mutant["from"]`, since `from` is a keyword."""

    position: int
    to: str
    delta_g: float
    delta_delta_g: float
    folded_fraction: float


class StabilityResult(Result):
    temperature: float
    ln_z: float
    folded_fraction: float
    delta_g: float
    gap: float
    degeneracy: int
    competing_folds: int
    mutants: list[Mutant] | None


class DesignResult(Result):
    temperature: float
    exact: bool
    verdict: str
    gap: float
    ln_z: float | None
    folded_fraction: float | None
    delta_g: float | None
    degeneracy: int | None
    competing_folds: int | None
    unique: bool | None
    refolds: bool | None
    sequences: list[str]
    designs: list[Record]
    seed: int
    intervals: int
    evaluations: int
    seconds: float
    stop_reason: str
    replay: str | None
