"""Results of release 1.0, which later releases must repeat.

Cases use only the public functions and the command line, so they run on any release. A case
returns tables by name. Later code may add tables, columns and rows, but may change none.
"""

from golden import analyses, engine, games, stored  # noqa: F401  They register their cases.
from golden.record import CASES, differences, run  # noqa: F401
