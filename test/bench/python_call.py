"""Prints the median seconds of a warm call of firefold.stability, on ever new 10-mers."""

import random
import statistics
import time

import firefold

seconds = []
for _ in range(3000):
    sequence = "".join(random.choices("ADEFHIKLMNPQRSVWY", k=10))
    started = time.perf_counter()
    firefold.stability(sequence, lattice="square", energy="mj85a")
    seconds.append(time.perf_counter() - started)
print(statistics.median(seconds))
