import numpy as np
import pytest
from scipy.optimize import minimize

from meshing import smoothing
from meshing.layout import lay_out
from meshing.resolution import Resolution
from meshing.settings import MeshSettings


def test_a_square_upright_corner_costs_least():
    def energy(ahead=1, behind=1j, lean=0):
        return smoothing.corner_energy(*(np.array([value], dtype=complex) for value in (ahead, behind, lean)), 1e-3)[0]

    assert energy(ahead=1j, behind=-1) == pytest.approx(energy())
    assert energy() < min(energy(behind=0.3 + 1j), energy(lean=0.3), energy(ahead=1.5), energy(ahead=0.7))
    assert energy(behind=-1j) > 1e6 * energy()


def test_the_optimiser_is_given_the_true_gradient(reference_impeller, monkeypatch):
    random, slopes = np.random.default_rng(0), []

    def minimize_and_compare(evaluate, start, **options):
        direction = 1e-5 * random.normal(size=len(start))
        measured = (evaluate(start + direction)[0] - evaluate(start - direction)[0]) / 2
        slopes.append((measured, evaluate(start)[1] @ direction))
        return minimize(evaluate, start, **options)

    monkeypatch.setattr(smoothing, "minimize", minimize_and_compare)
    impeller = reference_impeller("v03")
    lay_out(impeller, Resolution.choose(impeller, MeshSettings(refinement=0.6)))
    measured, given = zip(*slopes, strict=True)
    assert given == pytest.approx(measured, rel=1e-3)
