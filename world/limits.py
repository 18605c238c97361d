"""Limits on the size of a job, checked before any work starts."""

from bristolbay.world.errors import InputError
from bristolbay.world.machine import free_memory

FILE_BYTES = 50_000_000
SEASONS = 1_000_000_000
YEARS = 2_000
SEASON_DAYS = 366
GRID_POINTS = 100_000
SWEEP_POINTS = 10_000
SAMPLER_STEPS = 100_000
POLICY_FUTURES = 20_000
BOUNDS_YEARS = 1_000, 5_000_000
WORKERS = 256
WORKERS_ON_WINDOWS = 61  # Its process pools can wait on no more.
SEED = 2**63 - 1


def require_within(what: str, value: float, least: float, most: float) -> None:
    """Refuse a value outside its limits. NaN is outside all limits."""
    if not least <= value <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {value:,}")


def require_seasons(cases: int, replicates: int | None, years: int | None) -> None:
    """Refuse too many seasons. None counts as one."""
    for what, size, most in (("replicates", replicates, SEASONS), ("years", years, YEARS)):
        if size is not None:
            if not hasattr(size, "__index__"):
                raise InputError(f"{what} must be a whole number, not {size!r}")
            require_within(what, size, 1, most)
    require_within(
        "replicates × years × cases", cases * (replicates or 1) * (years or 1), 1, SEASONS
    )


def require_steps(steps: int) -> None:
    require_within("steps", steps, 20, SAMPLER_STEPS)


def require_memory(what: str, needed: float) -> None:
    """Refuse a job whose arrays (in bytes) would not fit in the memory that is free now."""
    if needed > (free := free_memory()):
        raise InputError(
            f"{what} would need about {needed / 1e9:,.1f} GB of memory and {free / 1e9:.1f} GB "
            "is free; ask for less"
        )
