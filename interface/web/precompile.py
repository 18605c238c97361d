"""Runs in Pyodide while a site is written, and adds bytecode for the modules that a game imports.

Without it, every visit would spend some seconds compiling them.
"""

import py_compile
import sys
import zipfile
from importlib.util import cache_from_source
from pathlib import Path

from bristolbay.web.protocol import answer


def precompile(site: str) -> None:
    answer('{"ask": "new"}')
    files = {getattr(module, "__file__", None) or "" for module in list(sys.modules.values())}
    for archive, root in (("python_stdlib.zip", ".zip/"), ("python.zip", f"{Path.cwd()}/")):
        with zipfile.ZipFile(Path(site, archive), "a", zipfile.ZIP_DEFLATED) as bundle:
            for name in sorted({file.partition(root)[2] for file in files} & {*bundle.namelist()}):
                if name.endswith(".py"):
                    # The library is imported from its zip, and the rest after unpacking.
                    place = f"{name}c" if root == ".zip/" else cache_from_source(name)
                    bundle.writestr(place, _compiled(bundle.read(name), name))


def _compiled(source: bytes, name: str) -> bytes:
    scratch, compiled = Path("scratch.py"), Path("scratch.pyc")
    scratch.write_bytes(source)
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(str(scratch), str(compiled), name, True, invalidation_mode=unchecked)
    return compiled.read_bytes()
