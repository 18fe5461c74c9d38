"""Prints, as JSON, gemmi's RMSD between the alpha carbons of two files."""

import itertools
import json
import math
import sys

import gemmi


def alpha_carbons(path: str) -> list:
    chain = gemmi.read_structure(path)[0][0].first_conformer()
    atoms = (residue.find_atom("CA", "*", gemmi.Element("C")) for residue in chain)
    return [gemmi.Position(atom.pos.x, atom.pos.y, atom.pos.z) for atom in atoms if atom]


real, fold = (alpha_carbons(path) for path in sys.argv[1:])
pairs = itertools.combinations(range(len(fold)), 2)
squares = [(real[a].dist(real[b]) - fold[a].dist(fold[b])) ** 2 for a, b in pairs]
crmsd = gemmi.superpose_positions(real, fold).rmsd
print(json.dumps({"crmsd": crmsd, "drmsd": math.sqrt(sum(squares) / len(squares))}))
