"""Reads what Google Benchmark wrote."""

import json
import math
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Timing:
    """A case that did not run is all NaN, which carries through arithmetic and prints as a dash."""

    ms: float = math.nan
    psnr: float = math.nan
    pixels: float = math.nan
    operations: float = math.nan
    label: str = ""


class Timings:
    """The quickest repetition of each case, since disturbances only ever add time."""

    def __init__(self, path: Path) -> None:
        try:
            content = json.loads(path.read_text())
            self.context: dict[str, object] = content["context"]
            runs = [run for run in content["benchmarks"] if run["run_type"] == "iteration"]
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise SystemExit(f"{path}: not the JSON of a benchmark run ({error})") from error
        self.errors: dict[str, str] = {}
        self.cases: dict[str, Timing] = {}
        for run in sorted(runs, key=lambda run: run["family_index"]):
            name = run["run_name"].removesuffix("/real_time")
            if run.get("error_occurred"):
                self.errors[name] = run["error_message"]
            elif name not in self.cases or run["real_time"] < self.cases[name].ms:
                extras = {key: run[key] for key in Timing.__annotations__ if key in run}
                self.cases[name] = Timing(ms=run["real_time"], **extras)

    def __getitem__(self, name: str) -> Timing:
        return self.cases.get(name, Timing())

    def below(self, prefix: str) -> list[str]:
        """The rest of each name that starts with `prefix`."""
        return [name.removeprefix(prefix) for name in self.cases if name.startswith(prefix)]
