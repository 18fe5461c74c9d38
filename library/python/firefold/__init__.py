"""Lattice protein folding, stability and design, through the `firefold` command.

>>> firefold.stability("WCKCIDNGKT", lattice="square", energy="mj85a").delta_g

A string is always the text itself, and a `pathlib.Path` is a file that holds it.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, TypeVar, Union, cast

from ._process import (
    CommandNotFoundError,
    Fields,
    FirefoldError,
    FirefoldWarning,
    InputError,
    camel_case,
    process,
)
from ._types import (
    DesignOptions,
    DesignResult,
    ExactOptions,
    ExactResult,
    FitOptions,
    FoldOptions,
    FoldResult,
    Result,
    ScoreOptions,
    StabilityOptions,
    StabilityResult,
    Text,
    ThermoOptions,
    ThermoResult,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "CommandNotFoundError",
    "DesignResult",
    "ExactResult",
    "FirefoldError",
    "FirefoldWarning",
    "FoldResult",
    "InputError",
    "Result",
    "StabilityResult",
    "ThermoResult",
    "design",
    "design_batch",
    "exact",
    "exact_batch",
    "fit",
    "fit_batch",
    "fold",
    "fold_batch",
    "score",
    "score_batch",
    "stability",
    "stability_batch",
    "thermo",
    "thermo_batch",
]

#: A file or its text, sequences by their ids, or sequences that may each come with an id.
Sequences = Union[Text, Mapping[str, str], Iterable[Union[str, tuple[str, str]]]]
_Kind = TypeVar("_Kind", bound=Result)
_SEPARATORS = {"box": "x", "temperatures": ":"}


def _option(name: str, value: object) -> object:
    if isinstance(value, Mapping) and name in ("fix", "composition"):
        return ",".join(f"{key}={item}" for key, item in value.items()) or None
    if isinstance(value, (str, Mapping)) or not isinstance(value, Iterable):
        return value
    if name == "among":
        return [fold["moves"] if isinstance(fold, Mapping) else fold for fold in value]
    return _SEPARATORS[name].join(map(str, value)) if name in _SEPARATORS else value


def _request(call: str, arguments: list[object], options: Mapping[str, object]) -> Fields:
    for text in arguments:
        if isinstance(text, str) and "." in text[-9:] and os.path.isfile(text):
            raise InputError(f"a string is read as the text itself; give pathlib.Path({text!r})")
    given = ((camel_case(name), _option(name, value)) for name, value in options.items())
    present = {name: value for name, value in given if value is not None}
    return {"call": call, "arguments": arguments, "options": present}


def _result(kind: type[_Kind], fields: object) -> _Kind:
    return kind(cast(Fields, fields))


def _one(
    kind: type[_Kind], call: str, arguments: list[object], options: Mapping[str, object]
) -> _Kind:
    return _result(kind, process().ask(_request(call, arguments, options)))


def _record(item: object) -> object:
    if isinstance(item, tuple) and len(item) == 2:
        return {"id": str(item[0]), "sequence": _record(item[1])}
    # Anything else, such as the NaN of an empty cell, is refused with its number.
    return item if isinstance(item, (str, dict)) else None


def _records(sequences: Sequences) -> object:
    if isinstance(sequences, (str, os.PathLike)):
        return sequences
    if hasattr(sequences, "columns"):
        raise InputError("give a table's column of sequences, as in table['sequence']")
    # A pandas Series has items too, whose keys are its index.
    return [
        _record(item) for item in (sequences.items() if hasattr(sequences, "items") else sequences)
    ]


def _many(
    kind: type[_Kind], call: str, sequences: Sequences, options: Mapping[str, object]
) -> Iterator[_Kind]:
    server = process()
    batch = server.ask(_request(call, [_records(sequences)], options))
    try:
        while results := cast("list[object]", server.ask({"next": batch})):
            yield from (_result(kind, fields) for fields in results)
    finally:
        # The garbage collector may close a batch in the middle of another call.
        if server.is_usable and not server.is_busy:
            server.ask({"close": batch})


def fold(sequence: Text, **options: Unpack[FoldOptions]) -> FoldResult:
    """Searches for the lowest-energy fold."""
    return _one(FoldResult, "fold", [sequence], options)


def exact(sequence: Text, **options: Unpack[ExactOptions]) -> ExactResult:
    """Proves which fold is the lowest."""
    return _one(ExactResult, "exact", [sequence], options)


def thermo(sequence: Text, **options: Unpack[ThermoOptions]) -> ThermoResult:
    """Gives the density of states, and what follows from it by temperature."""
    return _one(ThermoResult, "thermo", [sequence], options)


def score(sequence: Text, moves: Text, **options: Unpack[ScoreOptions]) -> Result:
    """Checks a fold and gives its energy."""
    return _one(Result, "score", [sequence, moves], options)


def fit(structure: Text, **options: Unpack[FitOptions]) -> Result:
    """Finds the lattice walk nearest to the structure in a PDB or mmCIF file."""
    return _one(Result, "fit", [structure], options)


def stability(sequence: Text, **options: Unpack[StabilityOptions]) -> StabilityResult:
    """Gives the exact free energy of folding into `moves`, or else into a lowest fold."""
    return _one(StabilityResult, "stability", [sequence], options)


def design(moves: Text, **options: Unpack[DesignOptions]) -> DesignResult:
    """Searches for sequences that fold to the given target."""
    return _one(DesignResult, "design", [moves], options)


def fold_batch(sequences: Sequences, **options: Unpack[FoldOptions]) -> Iterator[FoldResult]:
    """As `fold`, on all threads, and in order. Leaving the loop early cancels the rest."""
    return _many(FoldResult, "foldBatch", sequences, options)


def exact_batch(sequences: Sequences, **options: Unpack[ExactOptions]) -> Iterator[ExactResult]:
    """As `exact`, on all threads, and in order."""
    return _many(ExactResult, "exactBatch", sequences, options)


def thermo_batch(sequences: Sequences, **options: Unpack[ThermoOptions]) -> Iterator[ThermoResult]:
    """As `thermo`, on all threads, and in order."""
    return _many(ThermoResult, "thermoBatch", sequences, options)


def stability_batch(
    sequences: Sequences, **options: Unpack[StabilityOptions]
) -> Iterator[StabilityResult]:
    """As `stability`, on all threads, and in order."""
    return _many(StabilityResult, "stabilityBatch", sequences, options)


def score_batch(
    pairs: Iterable[tuple[Text, Text]], **options: Unpack[ScoreOptions]
) -> Iterator[Result]:
    """As `score`, for pairs of a sequence and its fold."""
    return (score(sequence, moves, **options) for sequence, moves in pairs)


def fit_batch(structures: Iterable[Text], **options: Unpack[FitOptions]) -> Iterator[Result]:
    """As `fit`, for one structure after another."""
    return (fit(structure, **options) for structure in structures)


def design_batch(
    targets: Iterable[Text], **options: Unpack[DesignOptions]
) -> Iterator[DesignResult]:
    """As `design`, for one target after another."""
    return (design(moves, **options) for moves in targets)
