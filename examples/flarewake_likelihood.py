"""A scenario's likelihood in Python, through one running `flarewake likelihood`. Copy this file beside your own."""

from __future__ import annotations

import json
import math
import subprocess
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Union

from astropy.table import Table
from astropy.units import Quantity

# The free values in their keys' default units: by path, or in the order of `Likelihood.parameters`.
Values = Union[Mapping[str, float], Iterable[float]]


def _numbers(values: Values) -> dict[str, float] | list[float]:
    if isinstance(values, Mapping):
        return {path: float(value) for path, value in values.items()}
    return [float(value) for value in values]


def _as_json(value: Any) -> Any:
    """An astropy quantity as the text that a scenario takes, and NumPy's arrays and numbers as Python's."""
    if getattr(value, "unit", None):
        quantity = Quantity(value)
        return list(quantity) if quantity.ndim else f"{float(quantity.value)!r} {quantity.unit}"
    return value.tolist()


def _light_table(light: dict[str, Any], axis: str, unit: str, total: str) -> Table:
    for warning in light["warnings"]:
        warnings.warn(warning, stacklevel=3)
    fluxes = [(total, light[total]), *light["components"].items()]
    return Table(
        [light[axis], *(column for _, column in fluxes)],
        names=[axis, *(name for name, _ in fluxes)],
        units=[unit, *[light["unit"]] * len(fluxes)],
    )


class Likelihood:
    """Use it in a `with` block. `command` starts Flarewake, and `flags` may hold `--set`. Warnings go to stderr."""

    def __init__(self, scenario: str, flags: Sequence[str] = (), command: Sequence[str] = ("flarewake",)) -> None:
        self._process = subprocess.Popen(
            [*command, "likelihood", scenario, *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
        )
        #: A row for each free parameter: path, unit, from, to, prior and start.
        self.parameters = Table(rows=self.ask()["parameters"])

    def __enter__(self) -> Likelihood:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._process.kill()
        self._process.communicate()

    def ask(self, **request: Any) -> dict[str, Any]:
        """The whole answer to one request. Raises ValueError if the request is refused."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            print(json.dumps(request, default=_as_json), file=requests, flush=True)
            line = answers.readline()
        except BrokenPipeError:
            line = ""
        except KeyboardInterrupt:
            # The answer that is still to come would be taken for that of the next request.
            self.close()
            raise
        if not line:
            raise RuntimeError("flarewake has stopped. Its reason is on standard error.")
        answer: dict[str, Any] = json.loads(line)
        if "error" in answer:
            raise ValueError(answer["error"])
        return answer

    def log_posterior(self, values: Values) -> float:
        """For emcee and other Markov chains. It is a density in the values themselves."""
        answer = self.ask(values=_numbers(values))
        return -math.inf if answer["logLikelihood"] is None else float(answer["logLikelihood"] + answer["logPrior"])

    def log_integrand(self, cube: Values) -> float:
        """For a nested sampler whose prior transform is the identity. Its integral over the cube is the evidence."""
        log = self.ask(cube=_numbers(cube))["logIntegrand"]
        return -math.inf if log is None else float(log)

    def values_at(self, cubes: Iterable[Values]) -> Table:
        """The values at some points of the unit cube, such as a nested sampler's samples."""
        rows = [self.ask(cube=_numbers(cube))["values"] for cube in cubes]
        return Table(rows=rows, units=list(self.parameters["unit"]))

    def _model(self, values: Values, key: str, request: Any) -> Any:
        answer = self.ask(values=_numbers(values), **{key: request})
        if key not in answer:
            raise ValueError("These values are outside the bounds, or the model is impossible there.")
        return answer[key]

    def points(self, values: Values) -> Table:
        """Each fitted datum and the model there. Fluxes are in each row's `unit`, and `time` is the MJD."""
        return Table(rows=self._model(values, "points", True), units={"frequency": "Hz"})

    def spectrum(self, values: Values, **query: Any) -> Table:
        """Such as `spectrum(values, time="MJD 60001")`, with a column for each component."""
        return _light_table(self._model(values, "spectra", [query])[0], "frequency", "Hz", "total")

    def light_curve(self, values: Values, band: Any, **query: Any) -> Table:
        """`band` is one frequency, such as `"15 GHz"`, or a pair, such as `("2 keV", "10 keV")`."""
        edges = dict(zip(("from", "to"), band)) if isinstance(band, (tuple, list)) else {"at": band}
        return _light_table(self._model(values, "lightCurves", [{**edges, **query}])[0], "time", "s", "flux")
