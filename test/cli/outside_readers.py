"""Prints, as JSON, what gemmi and PyMOL make of a structure file."""

import json
import sys

import gemmi
from pymol import cmd


def by_gemmi(path: str) -> dict:
    chain = gemmi.read_structure(path)[0]["A"]
    steps = {round(a[0].pos.dist(b[0].pos), 2) for a, b in zip(chain, chain[1:])}
    return {"residues": [residue.name for residue in chain], "bondLengths": sorted(steps)}


def by_pymol(path: str) -> dict:
    cmd.reinitialize()
    cmd.load(path, "fold")
    model = cmd.get_model("fold")
    bonds = [sorted(int(model.atom[end].resi) for end in bond.index) for bond in model.bond]
    return {"residues": [atom.resn for atom in model.atom], "bonds": sorted(bonds)}


print(json.dumps({"gemmi": by_gemmi(sys.argv[1]), "pymol": by_pymol(sys.argv[1])}))
