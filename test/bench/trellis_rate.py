"""Prints the seconds that trellis's fold_batch takes for each sequence on standard input."""

import sys
import time

from trellis.energy import load_mj_matrix
from trellis.fold_enum import enumerate_conformations, fold_batch

sequences = sys.stdin.read().split()
folds = enumerate_conformations(len(sequences[0]))
matrix = load_mj_matrix()
# Neither its enumeration nor numba's compiling is counted.
fold_batch(sequences[:2], matrix, db=folds)
started = time.perf_counter()
fold_batch(sequences, matrix, db=folds)
print((time.perf_counter() - started) / len(sequences))
