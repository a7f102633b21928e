/** A result's answers as tables. */
import type { Electrons, Light, LightCurve, Spectrum } from "../observables/types.ts";
import type { Column, Table } from "./table.ts";

type Meta = Table["meta"];

function componentColumns({ components, externalCompton, unit }: Light): Column[] {
  const all = { ...components, ...externalCompton && { externalCompton } };
  return Object.entries(all).map(([name, values]) => ({ name, unit, values }));
}

function noting({ warnings }: Light, meta: Meta): Meta {
  return warnings.length ? { ...meta, warnings } : meta;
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
