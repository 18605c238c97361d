"""Limits on the size of a job, checked before any work starts."""

import psutil

from bristolbay.world.errors import InputError

FILE_BYTES = 50_000_000
SEASONS = 1_000_000_000
YEARS = 2_000
SEASON_DAYS = 366
GRID_POINTS = 100_000
SWEEP_POINTS = 10_000
WORKERS = 256
SEED = 2**63 - 1


def require_within(what: str, value: float, least: float, most: float) -> None:
    """Refuse a value outside its limits. NaN is outside all limits."""
    if not least <= value <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {value:,}")


def require_memory(what: str, needed: float) -> None:
    """Refuse a job whose arrays (in bytes) would not fit in the memory that is free now."""
    free = psutil.virtual_memory().available
    if needed > free:
        raise InputError(
            f"{what} would need about {needed / 1e9:,.1f} GB of memory and {free / 1e9:.1f} GB "
            "is free; ask for less"
        )
