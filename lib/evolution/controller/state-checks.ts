/** What makes a new state an error, and what makes its accuracy uncertain. */
import { InputError } from "../../errors.ts";
import type { KeptState } from "../../history/history.ts";
import { powersAsRow } from "../../history/powers.ts";
import { allFinite } from "../../numerics/vectors.ts";
import { formatNumber } from "../../physics/units.ts";
import { levelOf } from "../../scenario/resolution.ts";
import { significantRange } from "../../solvers/characteristics/mesh.ts";
import type { CoupledZones } from "../../solvers/coupled-zones.ts";
import type { Trial } from "./feedback.ts";

/** Electrons have reached an energy once this share of the most numerous or the brightest lies within one cell of it. */
const REACHED = 1e-4, ONE_CELL = 0.03;

/** Pairs that have brought σ_T n R this far are running away, in a zone that the photons' equation no longer describes. */
const THICKEST = 30;

/** Refuses a state that is not finite, or whose accelerator has pushed electrons against the top of the grid. */
export function checkState(state: KeptState): void {
  const { model, span: { stage: { path }, start, acceleration } } = state,
    when = `${formatNumber(start + state.time)} s`;
  if (!allFinite(powersAsRow(model, state.powers))) {
    throw new InputError(`${path}: the electrons' power overflows at ${when}. Check the stage's rates and sizes.`);
  }
  const thick = state.packed.photons && state.span.zones.find((zone) => state.emitter(zone).thomsonDepth > THICKEST);
  if (thick) {
    throw new InputError(
      `${path}: electrons and pairs take the ${thick}'s Thomson depth past ${THICKEST} at ${when}, and kinetic photons ` +
        "need a thin zone. Lower the power or the density, enlarge the zone, or keep cooling.compton on.",
    );
  }
  if (!acceleration) return;
  const cells = state.cells("accelerator"), [, end] = significantRange(cells, REACHED);
  if (end && cells.edges[end] > model.ceiling - ONE_CELL) {
    const remedy = model.scenario.grid?.gammaMax
      ? "Raise or remove grid.gammaMax"
      : "Nothing limits their energy: add cooling, turbulence or an energyBudget, or stop the acceleration earlier";
    const top = formatNumber(Math.exp(model.ceiling));
    throw new InputError(
      `${path}.accelerator: electrons reach the top of the grid, γ = ${top}, at ${when}. ${remedy}.`,
    );
  }
}

/** Standard accuracy is not assured past these: the γ² moment's share in dips, and the deepest dip at the top over the peak. */
const MOST_RIPPLE = 2e-3, DEEPEST_DIP = 0.02;
/** Nor once a pile-up narrower than a cell holds this share of the electrons, whose exponential tail then shapes the opacity. */
const MOST_PILED = 0.99;
/** Nor past this steepness of the turnover, at which 0.03% in the electrons' top energy is 1% in the light. */
const STEEPEST_TURNOVER = 28;
/** A diffusing accelerator's even grid is not refined for an opaque tail, and so gives out at this steepness. */
const STEEPEST_ON_GRID = 18;
/** What happens within this share of a span from its start shows in no table or chart. */
const EARLY = 1e-3;

/** Why a state may miss the accuracy, if it may. */
export function caveatOf(
  { state, zones, settled }: Trial,
  { model, span, diffusion }: CoupledZones,
): string | undefined {
  if (!settled) return "the Compton losses do not settle";
  if (state.time < EARLY * span.duration) return undefined;
  const allowed = Math.max(1, model.resolution.target / levelOf("standard").target), cells = zones.accelerator;
  if (
    diffusion && (diffusion.ripple(cells) > MOST_RIPPLE * allowed || diffusion.topRipple(cells) > DEEPEST_DIP * allowed)
  ) {
    return "the accelerator's diffusion is too weak to smooth a sharp edge of its spectrum over the grid";
  }
  if (diffusion && diffusion.unresolvedPile(cells) > MOST_PILED * allowed) {
    return "the accelerator's electrons pile up at the lowest energy more narrowly than its grid resolves";
  }
  const opaque = span.zones.find((zone) =>
    state.emitter(zone).turnoverSlope > (diffusion && zone === "accelerator" ? STEEPEST_ON_GRID : STEEPEST_TURNOVER)
  );
  return opaque && `the ${opaque} is opaque far into the exponential tail of its synchrotron light`;
}
