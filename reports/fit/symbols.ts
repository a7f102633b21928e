/** Short symbols for a fit's parameters and derived figures, as papers write them. */
import type { Parameter } from "../../lib/inference/parameters.ts";
import { printable } from "../../lib/errors.ts";
import { valueAt } from "../../lib/scenario/changes.ts";
import type { ResolvedScenario } from "../../lib/scenario/resolved.ts";

/** A letter and its subscript, both as plain text. */
export interface Sign {
  letter: string;
  subscript: string;
}

/** By the last two keys of a path, or else the last. An underscore starts the subscript. */
const SIGNS = new Map(Object.entries({
  redshift: "z",
  doppler: "δ",
  lorentzFactor: "Γ",
  viewingAngle: "θ",
  H0: "H_0",
  omegaMatter: "Ω_m",
  luminosityDistance: "d_L",
  radius: "R",
  position: "r",
  magneticField: "B",
  density: "n",
  gammaMin: "γ_min",
  gammaMax: "γ_max",
  gammaCut: "γ_cut",
  gammaBreak: "γ_br",
  gammaPivot: "γ_0",
  index: "p",
  highIndex: "p_high",
  curvature: "b",
  sharpness: "s",
  duration: "T",
  start: "t_start",
  stop: "t_stop",
  luminosity: "L",
  discLuminosity: "L_disc",
  time: "t_0",
  width: "σ_t",
  rise: "τ_r",
  decay: "τ_d",
  height: "h",
  base: "f_0",
  energyBudget: "E_max",
  maxScale: "λ_max",
  coherenceFraction: "f_coh",
  fieldIndex: "m_B",
  frequency: "ν",
  energyDensity: "u",
  temperature: "T",
  coveringFraction: "ξ",
  falloff: "k",
  scale: "k",
  offset: "F_0",
  extinction: "A",
  reddening: "E_B−V",
  columnDensity: "N_H",
  systematic: "f_sys",
  "scatter.rms": "f_sc",
  "scatter.timescale": "τ_sc",
  "flicker.rms": "σ_x",
  "flicker.timescale": "τ_x",
  "flicker.slope": "β_x",
  "stream.interval": "T_launch",
  epoch: "t_epoch",
  "accelerator.width": "w_acc",
  "accelerator.magneticField": "B_acc",
  "ebl.scale": "α_EBL",
  "disc.luminosity": "L_disc",
  "escape.crossings": "η_esc",
  "escape.time": "t_esc",
  "escape.index": "a_esc",
  "systematic.time": "t_A",
  "systematic.index": "a_A",
  "diffusion.time": "t_D",
  "diffusion.index": "a_D",
  "expansion.start": "t_exp",
  "expansion.speed": "β_exp",
  "electron energy density": "u_e",
  "magnetic energy density": "u_B",
  "electron over magnetic energy density": "η_eq",
  "jet power in electrons": "P_e",
  "jet power in the magnetic field": "P_B",
  "jet power in cold protons": "P_p",
  "jet power in radiation": "P_rad",
  "shortest variability time": "t_var",
}));

/** The most letters of a user's name that fit under a panel of the corner plot. */
const LONGEST = 10;
/** The keys that say whose profile or escape a number belongs to. */
const OWNERS = new Map(Object.entries({
  accelerator: "acc",
  magneticField: "B",
  doppler: "δ",
  disc: "disc",
  stream: "stream",
}));

export function signOf(...keys: (string | number)[]): Sign {
  const last = keys.at(-1)!, corner = typeof last === "number" ? last ? "f" : "t" : undefined;
  const [letter, subscript = ""] = (corner ?? SIGNS.get(keys.slice(-2).join(".")) ?? SIGNS.get(String(last)) ?? "x")
    .split("_");
  return { letter, subscript };
}

/** What a path passes through, outermost first: each list's item by its name or number, and the owners above. */
function ownersOf({ keys }: Parameter, scenario: ResolvedScenario): string[] {
  return keys.slice(0, -1).flatMap((key, depth) => {
    if (typeof key === "string") return OWNERS.get(key) ?? [];
    const name = valueAt(scenario, [...keys.slice(0, depth + 1), "name"]);
    if (typeof name !== "string" || /^stage \d+$/.test(name)) return String(key + 1);
    const bare = keys[0] === "observations" ? name.replace(/(?<=.)\.\w+$/, "") : name;
    return [...printable(bare)].slice(0, LONGEST).join("").trim();
  });
}

/**
 * Each parameter's symbol, all different. That of another blob than the main one always carries the blob's name. Equal
 * ones are told apart by the owners that they do not share.
 */
export function signsOf(parameters: Parameter[], scenario: ResolvedScenario): Sign[] {
  const owners = parameters.map((parameter) => ownersOf(parameter, scenario));
  const plain = parameters.map(({ keys }, k): Sign => {
    const { letter, subscript } = signOf(...keys), blob = keys[0] === "otherBlobs" ? owners[k][0] : "";
    return { letter, subscript: [subscript, blob].filter(Boolean).join(",") };
  });
  const extended = (signs: Sign[], more: (k: number, alike: number[]) => unknown[]): Sign[] =>
    signs.map(({ letter, subscript }, k) => {
      const alike = [...signs.keys()].filter((j) => signs[j].letter === letter && signs[j].subscript === subscript);
      return { letter, subscript: [subscript, ...alike.length > 1 ? more(k, alike) : []].filter(Boolean).join(",") };
    });
  const named = extended(
    plain,
    (k, alike) => owners[k].filter((owner, depth) => alike.some((j) => owners[j][depth] !== owner)),
  );
  return extended(named, (k, alike) => [alike.indexOf(k) + 1]);
}

/** A symbol where there are no subscripts. */
export function signText({ letter, subscript }: Sign): string {
  return subscript ? `${letter}_${subscript}` : letter;
}
