"""Runs the named benchmarks, or all. Each is a module here with a main()."""

import importlib
import sys
from pathlib import Path

known = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))
for name in sys.argv[1:]:
    if name not in known:
        sys.exit(f"no benchmark {name!r}; there are: {', '.join(known)}")
for name in sys.argv[1:] or known:
    module = importlib.import_module(f"bench.{name}")
    print(f"\n== {name}: {module.__doc__.splitlines()[0]}", flush=True)
    module.main()
