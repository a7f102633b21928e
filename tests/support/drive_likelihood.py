"""Drives emcee through the example's wrapper, and prints what it finds. The arguments start Flarewake."""

import json
import sys

import emcee
import numpy as np
from astropy import units as u
from flarewake_likelihood import Likelihood


def refusal(attempt):
    try:
        attempt()
    except (ValueError, RuntimeError) as error:
        return str(error)


with Likelihood("s.json", command=sys.argv[1:]) as model:
    np.random.seed(1)
    sampler = emcee.EnsembleSampler(8, 1, model.log_posterior)
    sampler.run_mcmc(100 + 5 * np.random.randn(8, 1), 300)
    draws = sampler.get_chain(discard=20, flat=True)
    truth = {model.parameters["path"][0]: 100}
    refusals = [refusal(lambda: model.spectrum(truth, tim=0)), refusal(lambda: model.points([-1]))]
    points = model.points(truth)
    spectrum = model.spectrum(truth, time=np.float64(0), frequencies=[100, 1000] * u.THz)
    curve = model.light_curve(truth, 100 * u.THz, times=np.arange(2), measure="jansky")
    band = model.light_curve(truth, ("1 keV", "2 keV"), times=[0])
    middle = model.values_at([[0.5]]).columns[0].quantity
    found = {
        "mean": draws.mean(),
        "sigma": draws.std(),
        "refusals": [*refusals, refusal(lambda: Likelihood("missing.json", command=sys.argv[1:]))],
        "outside": str(model.log_posterior([-1])),
        "integrand": model.log_integrand([0.5]),
        "models": points["model"].tolist(),
        "times": points["time"].tolist(),
        "spectrum": spectrum["total"].quantity.to_value("W / m2").tolist(),
        "curve": curve["flux"].quantity.to_value("mJy").tolist(),
        "band": band.colnames,
        "middle": middle.to_value("m-3")[0],
    }
print(json.dumps(found))
