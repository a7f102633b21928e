/** The units of data files, such as `erg/(cm2 s)`, `1e-7 ph cm^-2 s^-1` or `mJy`, in any letter case. */
import { DAY, ELECTRON_VOLT, JANSKY, PLANCK, SPEED_OF_LIGHT } from "../../physics/constants.ts";

/** The powers of energy, length, time and frequency. */
type Powers = [number, number, number, number];

const KINDS = {
  energyFlux: [1, -2, -1, 0],
  photonFlux: [0, -2, -1, 0],
  fluxDensity: [1, -2, -1, -1],
  photonsPerEnergy: [-1, -2, -1, 0],
  energy: [1, 0, 0, 0],
  frequency: [0, 0, 0, 1],
  length: [0, 1, 0, 0],
  time: [0, 0, 1, 0],
} satisfies Record<string, Powers>;

/** What a unit measures, and its size in cgs. */
export interface DataUnit {
  kind: keyof typeof KINDS;
  size: number;
}

function family(powers: Powers, size: number, sizes: Record<string, number>): [string, [number, Powers]][] {
  return Object.entries(sizes).map(([name, factor]) => [name, [factor * size, powers]]);
}

const ATOMS = new Map([
  ...family(KINDS.energy, ELECTRON_VOLT, { meV: 1e-3, eV: 1, keV: 1e3, MeV: 1e6, GeV: 1e9, TeV: 1e12, PeV: 1e15 }),
  ...family(KINDS.energy, 1, { erg: 1, ergs: 1, J: 1e7 }),
  ...family(KINDS.frequency, 1, { Hz: 1, kHz: 1e3, MHz: 1e6, GHz: 1e9, THz: 1e12 }),
  ...family(KINDS.fluxDensity, JANSKY, { Jy: 1, mJy: 1e-3, uJy: 1e-6, nJy: 1e-9, kJy: 1e3 }),
  ...family(KINDS.length, 1, { cm: 1, m: 100, mm: 0.1, um: 1e-4, micron: 1e-4, nm: 1e-7, Angstrom: 1e-8 }),
  ...family(KINDS.time, 1, { s: 1, sec: 1, h: 3600, d: DAY, day: DAY, days: DAY }),
  ...family([1, 0, -1, 0], 1e7, { W: 1 }),
  ...family([0, 0, 0, 0], 1, { ph: 1, photon: 1, photons: 1 }),
]);

/** A name in another case counts only if it fits one unit: `MEV` could be meV or MeV, and `MJy` is not mJy. */
function atom(name: string): [number, Powers] | undefined {
  const alike = [...ATOMS.keys()].filter((known) => known.toLowerCase() === name.toLowerCase());
  return ATOMS.get(name) ?? (alike.length === 1 && name !== "MJy" ? ATOMS.get(alike[0]) : undefined);
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const TOKEN =
  /\s*(?:(?<mark>[/()*.·×])|10\^(?<decade>[+-]?\d+)|10(?<negative>-\d+)|(?<number>\d+\.?\d*(?:e[+-]?\d+)?)|(?<name>[a-z]+)\^?(?<power>[+-]?\d+)?)/iy;

/** Undefined if the text is not a unit of one of the known kinds. */
export function parseUnit(text: string): DataUnit | undefined {
  const spelled = text.replace(/[⁰¹²³⁴-⁹]/g, (digit) => String(SUPERSCRIPTS.indexOf(digit))).replace(/[⁻−–]/g, "-")
    .replace(/[µμ]/g, "u").replaceAll("**", "^").replace(/[{}$]/g, "").replace(/\^\(([+-]?\d+)\)/g, "^$1").trim();
  const powers = [0, 0, 0, 0], signs = [1];
  let size = 1, sign = 1;
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < spelled.length;) {
    const token = TOKEN.exec(spelled)?.groups;
    if (!token) return undefined;
    const { mark, decade = token.negative, number, name, power = "1" } = token;
    // As in astropy, all that follows a slash is below the line.
    if (mark === "/") sign = -signs.at(-1)!;
    else if (mark === "(") signs.push(sign);
    else if (mark === ")" && signs.length > 1) sign = signs.pop()!;
    else if (!mark) {
      const found = name ? atom(name) : [decade ? 10 ** Number(decade) : Number(number), [0, 0, 0, 0]] as const;
      if (!found) return undefined;
      size *= found[0] ** (sign * Number(power));
      found[1].forEach((own, k) => powers[k] += own * sign * Number(power));
    }
  }
  const kind = (Object.keys(KINDS) as DataUnit["kind"][]).find((name) =>
    KINDS[name].every((own, k) => own === powers[k])
  );
  return kind && size > 0 && size < Infinity ? { kind, size } : undefined;
}

/** What turns a value in a unit of frequency, photon energy or wavelength into Hz. */
export function toHertz(unit: DataUnit | undefined): ((value: number) => number) | undefined {
  if (unit?.kind === "length") return (value) => SPEED_OF_LIGHT / (value * unit.size);
  if (unit?.kind !== "frequency" && unit?.kind !== "energy") return undefined;
  return (value) => value * unit.size / (unit.kind === "energy" ? PLANCK : 1);
}
