import contextlib
import io
import signal
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from bristolbay.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture
def cli(monkeypatch, tmp_path):
    """Run the command line in an empty folder: cli("study", "--years", 3).code, .out, .err."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*arguments, typed=""):
        out, err, code = io.StringIO(), io.StringIO(), 0
        with monkeypatch.context() as patch:
            patch.setattr(sys, "argv", ["bristolbay", *map(str, arguments)])
            patch.setattr(sys, "stdin", io.StringIO(typed))
            with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
                try:
                    main()
                except SystemExit as stop:
                    code = stop.code or 0
        return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue())

    return run
