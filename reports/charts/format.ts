/** Numbers, units and colours as a figure shows them. */
import { DAY } from "../../lib/physics/constants.ts";
import { formatNumber } from "../../lib/physics/units.ts";
import { MAIN_BLOB } from "../../lib/scenario/blobs.ts";

function raised(exponent: string): string {
  return exponent.replace(/./g, (c) => c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)]);
}

export function powerOfTen(exponent: number): string {
  return `10${raised(String(exponent))}`;
}

/** Text with each `2.5e-10` as 2.5×10⁻¹⁰. */
export function typeset(text: string): string {
  return text.replace(
    /(?<=^|^≥ )(-?[\d.]+)e(-?\d+)$/,
    (_, digits, exponent) => `${digits === "1" ? "" : `${digits}×`}${powerOfTen(Number(exponent))}`,
  );
}

/** The same for each word of a label. */
export function typesetWords(text: string): string {
  return text.split(" ").map(typeset).join(" ");
}

export function scientific(value: number, digits = 3): string {
  return typeset(formatNumber(value, digits)).replace("-", "−");
}

/** A unit such as `erg / (cm2 s)` as erg cm⁻² s⁻¹. */
export function unitText(unit: string): string {
  const [above, ...below] = unit.split("/").map((part) => part.replace(/[()]/g, "").trim());
  const inverse = below.join(" ").split(" ").filter(Boolean).map((atom) =>
    atom.replace(/\d*$/, (power) => raised(`-${power || 1}`))
  );
  return [above === "1" ? "" : above.replace(/-?\d(?= |$)/g, raised), ...inverse].join(" ").trim();
}

/** A component of all the light as a legend or a table calls it. */
export function partLabel(name: string): string {
  return name === MAIN_BLOB ? "main blob" : name;
}

/** The unit that suits a duration, and its size in s. */
export function timeUnit(duration: number): [name: string, size: number] {
  if (duration > 3000 * DAY) return ["yr", 365.25 * DAY];
  return duration > 2 * DAY ? ["d", DAY] : duration > 7200 ? ["h", 3600] : ["s", 1];
}

/** An axis changes its unit at two days or hours. One figure reads better in them from half a one on. */
export function figureUnit(duration: number): [name: string, size: number] {
  return timeUnit(4 * Math.abs(duration));
}

/** After Okabe and Ito, at lightnesses that show on white and on near-black. */
const PALETTE = ["#2f7fd0", "#e08a00", "#009e73", "#d0559b", "#8a72d6", "#d55e00", "#3fb0d8", "#98982b"];
const DASHES = [undefined, "6 3", "2 2"];

/** A series' colour, and a dash once the colours run out. */
export function seriesStyle(index: number): { color: string; dash?: string } {
  return { color: PALETTE[index % PALETTE.length], dash: DASHES[Math.floor(index / PALETTE.length) % DASHES.length] };
}

export const INK = "currentColor", GREY = "#8b9097";

/** Sequences that rise steadily in lightness. */
export const RAMPS = {
  cool: ["#4a4fb5", "#2585bd", "#22b0a6", "#7fcb6a"],
  warm: ["#b8327f", "#e2584d", "#f09022", "#e3c22e"],
  map: ["#2c1a5c", "#3b528b", "#21918c", "#5ec962", "#fde725"],
};

export function rampColor(stops: string[], share: number): string {
  const at = Math.max(0, Math.min(1, share || 0)) * (stops.length - 1), i = Math.min(Math.floor(at), stops.length - 2);
  const channel = (stop: string, k: number): number => parseInt(stop.slice(1 + 2 * k, 3 + 2 * k), 16);
  const mixed = [0, 1, 2].map((k) =>
    Math.round(channel(stops[i], k) * (i + 1 - at) + channel(stops[i + 1], k) * (at - i))
  );
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}
