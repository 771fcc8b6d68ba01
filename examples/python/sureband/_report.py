"""What the library measured. The names are those of the command's report."""

from __future__ import annotations

from dataclasses import dataclass

from . import _c_api as c


@dataclass(frozen=True)
class NoiseEstimate:
    """A frame's noise, in the units of its samples."""

    sigma: float  # Of the first component; for sensor noise, at mid-level.
    correlation: float  # Between neighbouring pixels; 0 for white noise.
    component_sigmas: tuple[float, ...]  # Luma first.
    noise_model: tuple[float, float] | None  # (A, B), for sensor noise.


@dataclass(frozen=True)
class ComponentReport:
    """Grey; Y, Cb or Cr; or an axis of the RGB or Bayer basis."""

    sigma: float  # As given or measured.
    correlation: float
    applied_sigma: float  # The level that was filtered for.
    sure_mse: float  # An estimate of the result's mean squared error.
    weights: tuple[float, ...]  # One for each of the report's candidates.
    sigma_s: float  # These two are 0 except with the paper preset.
    sigma_r: float


@dataclass(frozen=True)
class Report(ComponentReport):
    """A denoised frame. The fields of a component are those of the first."""

    components: tuple[ComponentReport, ...]
    candidates: tuple[str, ...]
    noise_model: tuple[float, float] | None
    above_depth: float  # The share of samples that exceed the format's depth,
    likely_bits: int  # and the depth that would hold them.
    engine: str
    simd: str
    workspace_bytes: int
    history_bytes: int
    latency_rows: int


def _noise_model(report: c.Report) -> tuple[float, float] | None:
    return (report.shot, report.read) if report.shot or report.read else None


def make_estimate(report: c.Report) -> NoiseEstimate:
    components = report.components[: report.component_count]
    sigmas = tuple(component.sigma for component in components)
    return NoiseEstimate(sigmas[0], components[0].correlation, sigmas, _noise_model(report))


def make_report(report: c.Report, needs: c.Requirements) -> Report:
    components = tuple(
        ComponentReport(
            sigma=component.sigma,
            correlation=component.correlation,
            applied_sigma=applied_sigma,
            sure_mse=component.sure_mse,
            weights=tuple(component.weights[: component.weight_count]),
            sigma_s=component.sigma_s,
            sigma_r=component.sigma_r,
        )
        for component, applied_sigma in zip(
            report.components[: report.component_count], report.applied_sigma
        )
    )
    names = report.candidates[: len(components[0].weights)]
    return Report(
        **vars(components[0]),
        components=components,
        candidates=tuple((name or b"").decode() for name in names),
        noise_model=_noise_model(report),
        above_depth=report.above_depth,
        likely_bits=report.likely_bits,
        engine=c.ENGINES[report.engine],
        simd=report.simd.decode(),
        workspace_bytes=needs.workspace_bytes,
        history_bytes=needs.history_bytes,
        latency_rows=needs.latency_rows,
    )
