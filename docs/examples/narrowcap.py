"""Calls narrowcap from Python. Copy this file beside your script; run it for an example."""

import json
import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path


def narrowcap(command, *folders, **options):
    """Runs a command and returns its result. time_limit=60 becomes --time-limit=60."""
    with tempfile.TemporaryDirectory() as scratch:
        words = [shutil.which("narrowcap") or "narrowcap", command, "--json", *map(str, folders)]
        for name, value in options.items():
            flag = name.rstrip("_").replace("_", "-")
            if hasattr(value, "tolist"):  # from NumPy
                value = value.tolist()
            if isinstance(value, bool):
                words.append(f"--{flag}" if value else f"--no-{flag}")
            elif isinstance(value, (list, tuple)) and name in ("points", "targets", "fixed", "start"):
                path = Path(scratch, f"{name}.json")
                path.write_text(json.dumps([[float(x) for x in point] for point in value]))
                words.append(f"--{flag}={path}")
            elif isinstance(value, (list, tuple, range)):
                words.append(f"--{flag}={','.join(map(str, value))}")
            elif value is not None:
                words.append(f"--{flag}={value}")
        done = subprocess.run(words, capture_output=True, encoding="utf-8")
    if done.returncode not in (0, 3):
        raise (ValueError if done.returncode == 2 else RuntimeError)(done.stderr.strip())
    result = json.loads(done.stdout)
    for message in result["warnings"]:
        warnings.warn(message, stacklevel=2)
    if done.returncode == 3:
        warnings.warn("The tolerance or convergence was not reached.", stacklevel=2)
    return result


if __name__ == "__main__":
    best = narrowcap("optimize", domain="sphere", traps=4)
    scored = narrowcap("energy", domain="sphere", points=best["points"], radius=0.01)
    print(best["energy"], scored["meanTime"])
