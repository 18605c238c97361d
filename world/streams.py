"""Random streams, named by seed, purpose, year and fixed group of replicates.

A replicate therefore meets the same nature whatever runs beside it, and on any worker.
"""

import hashlib
import zlib
from collections.abc import Callable

import numpy as np
from attrs import field, frozen

from bristolbay.world import limits
from bristolbay.world.arrays import Array

GROUP = 50


@frozen
class Streams:
    seed: int = field()
    replicates: range
    prefix: str = ""  # Put before every purpose, to give another species streams of its own.

    @seed.validator
    def _check(self, _: object, seed: int) -> None:
        limits.require_within("the seed", seed, 0, limits.SEED)

    def draw(
        self, purpose: str, year: int, sample: Callable[[np.random.Generator, int], Array]
    ) -> Array:
        """Join ``sample(generator, count)``, whose last axis is the replicate, over the groups."""
        first, stop = self.replicates.start, self.replicates.stop
        parts = []
        for group in range(first // GROUP, (stop - 1) // GROUP + 1):
            key = (zlib.crc32((self.prefix + purpose).encode()), year, group)
            bits = np.random.PCG64(np.random.SeedSequence(self.seed, spawn_key=key))
            wanted = slice(max(first - group * GROUP, 0), stop - group * GROUP)
            parts.append(sample(np.random.Generator(bits), GROUP)[..., wanted])
        return np.concatenate(parts, axis=-1)

    def normal(self, purpose: str, year: int, *shape: int) -> Array:
        return self.draw(purpose, year, lambda rng, count: rng.standard_normal((*shape, count)))

    def uniform(self, purpose: str, year: int, *shape: int) -> Array:
        return self.draw(purpose, year, lambda rng, count: rng.random((*shape, count)))


def keyed_uniform(keys: Array, words: str) -> Array:
    """For each key, a number between 0 and 1 that depends only on it and the words (SplitMix64)."""
    salt = np.frombuffer(hashlib.sha256(words.encode(errors="replace")).digest(), "<u8")[0]
    bits = np.ascontiguousarray(keys, float).view(np.uint64) + salt
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ bits >> np.uint64(shift)) * np.uint64(factor)
    return np.asarray(((bits >> np.uint64(12)) + 0.5) / 2**52)
