import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import firefold
import numpy
import pandas
import pytest
from firefold import _process

ROOT = Path(__file__).parents[2]
SQUARE = {"lattice": "square", "energy": "mj85a"}
HP20 = "HPHPPHHPHPPHPHHPPHPH"


def delta_g(sequence):
    return firefold.stability(sequence, **SQUARE).delta_g


def test_every_function_gives_attributes_in_snake_case(tmp_path):
    folded = firefold.fold(HP20, lattice="square", seed=1, max_intervals=50, target=-9)
    assert (folded.energy, folded.stop_reason, folded.crmsd) == (-9, "target", None)
    assert firefold.exact(HP20, count=True).degeneracy == 1697
    curves = firefold.thermo("HPHPPHHP", exact=True, temperatures=(0.2, 1, 5)).curves
    assert len(curves) == 5 and curves[0].heat_capacity > 0
    assert firefold.score(HP20, folded.moves, lattice="square").energy == -9
    assert firefold.stability("WCKCIDNGKT", **SQUARE).ln_z == pytest.approx(17.5034505162)
    designed = firefold.design("FFRBBRFF", **SQUARE, box=(3, 4), fix={1: "M"}, max_intervals=2)
    assert designed.sequence[0] == "M" and designed.box == "3x4" and designed.exact

    structure = tmp_path / "fold.pdb"
    command = [*_process._command(), "score", HP20, "--moves", folded.moves, "--out", structure]
    subprocess.run(command, check=True, capture_output=True)
    assert [fitted.energy for fitted in firefold.fit_batch([structure], energy="hp")] == [-9]
    with pytest.raises(AttributeError, match="no field 'deltaG'"):
        designed.deltaG  # noqa: B018


def test_results_go_into_pandas_from_any_kind_of_list(tmp_path):
    named = {"a": "HPPH", "b": "HPHPPH"}
    file = tmp_path / "two.fasta"
    file.write_text(">a\nHPPH\n>b\nHPHPPH\n")
    for sequences in (named, named.items(), pandas.Series(named), file, file.read_text()):
        table = pandas.DataFrame(firefold.stability_batch(sequences, temperature=numpy.float32(1)))
        assert list(table.id) == ["a", "b"] and list(table.energy) == [-1, -2]
    for batch in (firefold.fold_batch, firefold.exact_batch):
        assert list(pandas.DataFrame(batch(table.sequence)).optimal) == [True, True]
    mutants = pandas.DataFrame(firefold.stability("WCKCIDNGKT", **SQUARE, mutants=True).mutants)
    assert mutants.shape == (190, 6) and {"from", "delta_delta_g"} < set(mutants)


def test_a_notebook_gets_a_picture_with_every_residue():
    matrix = {"alphabet": "AB", "rows": numpy.array([[-1, 0], [0, -0.5]])}
    for lattice in ("square", "fcc"):
        result = firefold.stability("ABBAABA", lattice=lattice, energy=matrix)
        picture = ElementTree.fromstring(result._repr_svg_())
        assert len(picture.findall(".//{*}g[@class='residue']")) == 7


def test_refusals_are_exceptions_and_oddities_are_warnings():
    first = _process.process()
    with pytest.raises(firefold.InputError, match='residue 3 is "X"'):
        firefold.stability("WCXCID")
    with pytest.raises(ValueError, match='did you mean "max_intervals"'):
        firefold.fold("HPPH", max_interval=1)
    with pytest.raises(firefold.InputError, match="column"):
        list(firefold.stability_batch(pandas.DataFrame({"name": ["a"], "seq": ["HPPH"]})))
    with pytest.raises(firefold.InputError, match="pathlib.Path"):
        firefold.fold("docs/1enh.fasta")
    with pytest.raises(firefold.InputError, match="no such file"):
        firefold.fit(Path("missing.pdb"))
    with pytest.raises(firefold.InputError):
        firefold.stability("HPPH", temperature=float("nan"))
    with pytest.raises(firefold.InputError, match="record 2"):
        list(firefold.stability_batch(["HPPH", float("nan")]))
    with pytest.warns(firefold.FirefoldWarning, match="DNA"):
        firefold.stability("ACGTACGT")
    assert _process.process() is first


def test_calls_may_come_between_the_results_of_a_batch_and_from_threads_and_forks():
    sequences = [f"WCKC{a}{b}" for a in "ADEK" for b in "FILM"]
    expected = [delta_g(sequence) for sequence in sequences]
    batch = firefold.stability_batch(sequences * 200, **SQUARE)
    assert all(result.delta_g == delta_g(result.sequence) for result in batch)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(delta_g, sequences)) == expected
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(delta_g, sequences) == expected
    assert delta_g(sequences[0]) == expected[0]


def test_ctrl_c_ends_the_search_and_the_next_call_works():
    child = _process.process()._child
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        firefold.fold(HP20 * 10, time="1h")
    assert child.returncode == 0
    assert firefold.score("HPPH", "FRB").energy == -1


def test_a_process_that_dies_is_an_error_and_is_replaced():
    threading.Timer(0.5, _process.process()._child.kill).start()
    with pytest.raises(firefold.FirefoldError, match="has ended"):
        firefold.fold(HP20 * 10, time="1h")
    assert firefold.score("HPPH", "FRB").energy == -1


def test_jobs_run_on_a_coordinator_and_leaving_a_batch_cancels_the_rest():
    address = os.environ["TEST_COORDINATOR"]
    options = {"seed": 3, "population": 2, "max_intervals": 5}
    remote = firefold.fold(HP20 * 2, coordinator=address, **options)
    assert remote.moves == firefold.fold(HP20 * 2, **options).moves
    batch = firefold.fold_batch(
        ["HPPH", HP20 * 10], coordinator=address, time="1h", target="optimal"
    )
    assert next(batch).energy == -1
    batch.close()
    jobs = [*_process._command(), "jobs", "--coordinator", address, "--json"]
    assert '"cancelled"' in subprocess.run(jobs, check=True, capture_output=True, text=True).stdout


def test_a_missing_command_says_how_to_get_it(monkeypatch):
    _process.stop()
    monkeypatch.delenv("FIREFOLD_COMMAND")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(firefold.CommandNotFoundError, match="npm install"):
        firefold.score("HPPH", "FRB")


def test_the_examples_of_the_manual_run(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
    assert len(examples) >= 3
    for example in examples:
        subprocess.run([sys.executable, "-c", example], check=True, cwd=tmp_path)
