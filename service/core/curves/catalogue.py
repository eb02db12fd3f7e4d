"""The growth models. To add one, define a Family here and list it in RANKED."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from service.core.curves import laws
from service.core.curves.family import NARROW, Family, Frame, Function, Shape, Spikes
from service.core.curves.phase_type import PHASE_TYPES
from service.core.numerics import Array, log1mexp

ANYWHERE: Spikes = ("start", "middle", "end")

CONSTANT_RATE = Family(
    "constant_rate",
    "μ(t) = a·t",
    (),
    hazard=lambda t: t,
    log_density=np.zeros_like,
    place=lambda frame: (),
    spikes=(),
    axis="linear",
    ceiling=False,
)
POWER_LAW = Family(
    "power_law",
    "μ(t) = a·t^b",
    ("b",),
    hazard=lambda t, b: t**b,
    log_density=lambda t, b: np.log(b) + (b - 1) * np.log(t),
    log_mass_below=lambda t, b: b * np.log(t),
    place=lambda frame, u: (np.exp(u) / frame.spread,),
    spikes=("start", "end"),
    ceiling=False,
)
MUSA_OKUMOTO = Family(
    "musa_okumoto",
    "μ(t) = a·ln(1 + b·t)",
    ("b",),
    hazard=lambda t, b: np.log1p(b * t),
    log_density=lambda t, b: -np.log(1 / b + t),
    place=lambda frame, u: (np.exp(u * max(frame.spread, 1) - frame.centre),),
    limits={CONSTANT_RATE: "a+ b-"},
    ceiling=False,
)
GOEL_OKUMOTO = Family(
    "goel_okumoto",
    "μ(t) = a·(1 − exp(−b·t))",
    ("b",),
    hazard=lambda t, b: b * t,
    log_density=lambda t, b: np.log(b) - b * t,
    place=lambda frame, u: (np.exp(u) / frame.mean_time,),
    limits={CONSTANT_RATE: "a+ b-"},
    axis="linear",
)
# These two arise only as limits of other models.
RISING = Family(
    "exponential rise",
    "μ(t) = a·(exp(b·t) − 1)/b",
    ("b",),
    hazard=lambda t, b: np.expm1(b * t) / b,
    log_density=lambda t, b: b * t,
    log_mass_below=lambda t, b: b * t + log1mexp(b * t) - np.log(b),
    place=lambda frame, u: (np.exp(u) / frame.spread,),
    limits={CONSTANT_RATE: ""},
    spikes=("end",),
    axis="linear",
    ceiling=False,
)
QUADRATIC = replace(
    CONSTANT_RATE,
    name="linear rise",
    formula="μ(t) = a·t²",
    hazard=np.square,
    log_density=lambda t: np.log(2 * t),
    axis="log",
)
PARETO = Family(
    "pareto",
    "μ(t) = a·(1 − (1 + t/scale)^−shape)",
    ("shape", "scale"),
    hazard=lambda t, shape, scale: shape * np.log1p(t / scale),
    log_density=lambda t, shape, scale: np.log(shape / scale) - (shape + 1) * np.log1p(t / scale),
    place=lambda frame, u, v: (
        np.exp(2 * v),
        np.exp(u * max(frame.spread, 1) + frame.centre) * (1 + np.exp(2 * v)),
    ),
    limits={
        GOEL_OKUMOTO: "shape+ scale+",
        MUSA_OKUMOTO: "a+ shape-",
        CONSTANT_RATE: "a+ shape- shape+ scale+",
    },
)


def _place_gamma(frame: Frame, u: Array, v: Array) -> Shape:
    spread = min(frame.spread, 1)
    shape = np.exp(v) / (frame.spread * spread)
    return shape, shape * np.exp(u * spread) / frame.mean_time


GAMMA = Family(
    "gamma",
    "μ(t) = a·P(shape, rate·t), P being the regularised incomplete gamma function",
    ("shape", "rate"),
    hazard=laws.gamma_hazard,
    log_density=laws.gamma_log_pdf,
    log_mass_below=laws.gamma_log_cdf,
    place=_place_gamma,
    limits={POWER_LAW: "a+ rate-"},
    spikes=ANYWHERE,
)


def _in_log_time(name: str, law: laws.Law, open_ends: str) -> Family:
    def place(frame: Frame, u: Array, v: Array) -> Shape:
        scale = frame.spread * np.exp(-v)
        return frame.centre - law.offset(u, v) * scale, scale

    def log_density(t: Array, location: Array, scale: Array) -> Array:
        y = np.log(t)
        return np.asarray(law.log_pdf((y - location) / scale) - y - np.log(scale))

    return Family(
        name,
        f"μ(t) = a·G((ln t − location)/scale), G(z) = {law.formula}",
        ("location", "scale"),
        hazard=lambda t, location, scale: law.hazard((np.log(t) - location) / scale),
        log_density=log_density,
        log_mass_below=lambda t, location, scale: law.log_cdf((np.log(t) - location) / scale),
        place=place,
        limits={POWER_LAW: f"a+ location+ {open_ends}"},
        spikes=ANYWHERE,
    )


def _truncated(name: str, law: laws.Law, open_falling: str, open_rising: str) -> Family:
    def hazard(t: Array, location: Array, scale: Array) -> Array:
        lost = law.hazard(-location / scale)
        value = law.hazard((t - location) / scale) - lost
        narrow = (value < NARROW * lost) & (t > 0)
        if np.count_nonzero(narrow):
            z = (t / 2 - location) / scale
            return np.where(narrow, t / scale * np.exp(law.log_pdf(z) + law.hazard(z)), value)
        return np.asarray(value)

    return replace(
        _in_log_time(name, law, ""),
        formula="μ(t) = a·(G(z(t)) − G(z(0)))/(1 − G(z(0))), z(t) = (t − location)/scale, "
        f"G(z) = {law.formula}",
        hazard=hazard,
        log_density=lambda t, location, scale: (
            law.log_pdf((t - location) / scale) + (law.hazard(-location / scale) - np.log(scale))
        ),
        log_mass_below=lambda t, location, scale: law.log_cdf((t - location) / scale),
        limits={
            GOEL_OKUMOTO: f"location- {open_falling}",
            RISING: f"a+ location+ {open_rising}",
            CONSTANT_RATE: "a+ location- location+ scale+",
        },
        axis="linear",
    )


def _special_case(
    parent: Family, name: str, formula: str, shape_of: Callable[[Array], Shape], **changes: Any
) -> Family:
    """`parent` with one free parameter, b."""

    def through(function: Function | None) -> Function | None:
        return function and (lambda t, b: function(t, *shape_of(b)))

    functions = {key: through(getattr(parent, key)) for key in ("hazard", "log_density", "log_mass_below")}
    return replace(
        parent, name=name, formula=formula, parameters=("b",), **{"limits": {}, **functions, **changes}
    )


FRECHET = _in_log_time("frechet", laws.GUMBEL_MAX, "scale+")
RANKED = (
    GOEL_OKUMOTO,
    _special_case(
        GAMMA,
        "delayed_s",
        "μ(t) = a·(1 − (1 + b·t)·exp(−b·t))",
        lambda b: (2.0, b),
        place=GOEL_OKUMOTO.place,
        limits={QUADRATIC: "a+ b-"},
        spikes=("start",),
    ),
    _special_case(
        FRECHET,
        "inverse_exponential",
        "μ(t) = a·exp(−1/(b·t))",
        lambda b: (-np.log(b), 1.0),
        place=lambda frame, u: (np.exp(u - frame.centre),),
        spikes=("start", "end"),
    ),
    _special_case(
        FRECHET,
        "inverse_rayleigh",
        "μ(t) = a·exp(−b/t²)",
        lambda b: (np.log(b) / 2, 0.5),
        place=lambda frame, u: (np.exp(2 * (frame.centre - u)),),
        spikes=("start", "end"),
    ),
    GAMMA,
    PARETO,
    _in_log_time("log_normal", laws.NORMAL, "scale+"),
    _in_log_time("log_logistic", laws.LOGISTIC, ""),
    FRECHET,
    _in_log_time("weibull", laws.GUMBEL_MIN, ""),
    _truncated("truncated_normal", laws.NORMAL, "scale+", "scale+"),
    _truncated("truncated_logistic", laws.LOGISTIC, "", ""),
    _truncated("truncated_gumbel_max", laws.GUMBEL_MAX, "", "scale+"),
    _truncated("truncated_gumbel_min", laws.GUMBEL_MIN, "scale+", ""),
    MUSA_OKUMOTO,
    POWER_LAW,
    CONSTANT_RATE,
)
# Predicts as Goel-Okumoto does, but has a likelihood of its own: see logarithmic.py.
LOGARITHMIC_DETECTION = replace(
    GOEL_OKUMOTO, name="logarithmic_detection", formula="μ(t) = a·(1 − exp(−b·ln(d)·t)), d being the last gap"
)
FAMILIES = {family.name: family for family in (*RANKED, LOGARITHMIC_DETECTION, *PHASE_TYPES)}
ALIASES = {"inflection_s": "truncated_logistic"}
