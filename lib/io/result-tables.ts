/** A result's answers, and observed data, as tables. */
import type { Electrons, Light, LightCurve, Spectrum } from "../observables/types.ts";
import { MEASURE_UNITS } from "../scenario/bands.ts";
import type { Measurement, ObservedData } from "../scenario/observed.ts";
import type { Column, Table } from "./table.ts";

type Meta = Table["meta"];

function componentColumns({ components, externalCompton, unit }: Light): Column[] {
  const all = { ...components, ...externalCompton && { externalCompton } };
  return Object.entries(all).map(([name, values]) => ({ name, unit, values }));
}

function noting({ warnings, completeUntil }: Light, meta: Meta): Meta {
  return { ...meta, ...completeUntil !== undefined && { completeUntil }, ...warnings.length > 0 && { warnings } };
}

export function electronsTable({ gamma, density }: Electrons, meta: Meta): Table {
  return { columns: [{ name: "gamma", values: gamma }, { name: "density", unit: "1 / cm3", values: density }], meta };
}

export function spectrumTable(spectrum: Spectrum, meta: Meta): Table {
  const columns = [
    { name: "frequency", unit: "Hz", values: spectrum.frequency },
    { name: "total", unit: spectrum.unit, values: spectrum.total },
    ...componentColumns(spectrum),
  ];
  return { columns, meta: noting(spectrum, meta) };
}

export function lightCurveTable(curve: LightCurve, meta: Meta): Table {
  const columns = [
    { name: "time", unit: "s", values: curve.time },
    { name: "flux", unit: curve.unit, values: curve.flux },
    ...componentColumns(curve),
    { name: "blobTime", unit: "s", values: curve.blobTime },
    { name: "radius", unit: "cm", values: curve.radius },
  ];
  return { columns, meta: noting(curve, meta) };
}

export function observedTable({ points, notes, ...data }: ObservedData): Table {
  const unit = data.kind === "spectrum" ? MEASURE_UNITS.energyFlux : data.measure && MEASURE_UNITS[data.measure];
  const column = (name: keyof Measurement | "time" | "frequency", unit?: string): Column => (
    { name, unit, values: points.map((point) => point[name as keyof Measurement]) }
  );
  const columns = [
    data.kind === "spectrum" ? column("frequency", "Hz") : column("time", "d"),
    ...(["flux", "errorLow", "errorHigh"] as const).map((name) => column(name, unit)),
    column("upperLimit"),
    ...[column("estimate", unit), column("instrument")].filter(({ values }) =>
      Array.from(values).some((v) => v !== undefined)
    ),
  ];
  return { columns, meta: { ...data, ...data.kind === "lightCurve" && { timeFormat: "mjd" }, notes } };
}
