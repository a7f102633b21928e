/** A run's charts against frequency or energy. `stop` is the index of the slider's moment. */
import { largest } from "../../lib/numerics/vectors.ts";
import { range } from "../../lib/deps/arrays.ts";
import type { RunData, ZoneData } from "../run-data.ts";
import { GREY, INK, rampColor, RAMPS, seriesStyle } from "./format.ts";
import type { Lens } from "./lens.ts";
import { pointSets, residualChart } from "./measurements.ts";
import type { Axis, ChartSpec, Line } from "./spec.ts";
import { ghostOf } from "./time-charts.ts";

/** A run, a way to look at it, and the slider's place in it. */
export interface Sight {
  run: RunData;
  lens: Lens;
  stop: number;
}

export const GAMMA_AXIS: Axis = { label: "Lorentz factor γ", log: true };
const NAMES: Record<string, string> = {
  ssc: "self-Compton",
  externalCompton: "external Compton",
  systematic: "systematic gain",
};
const TIMESCALES = ["synchrotron", "ssc", "escape", "systematic", "diffusion", "adiabatic", "externalCompton"];
/** The components that are not scattered external fields. */
const OWN_LIGHT = ["synchrotron", "ssc", "disc", "torus", "background"];
const FAMILY = 12;

type Points = Pick<Line, "x" | "y">;

function nameOf(key: string): string {
  return Object.hasOwn(NAMES, key) ? NAMES[key] : key;
}

/** A dozen moments' curves, coloured by time: cool and solid before any expansion, warm and dashed during one. */
function family({ run, lens }: Sight, curveAt: (stop: number) => Points): Line[] {
  const curves = run.moments.map((_, stop) => curveAt(stop)), peaks = curves.map(({ y }) => largest(y));
  const lit = range(curves.length).filter((stop) => peaks[stop] > 1e-6 * largest(peaks));
  const even = range(FAMILY - 1).map((k) => lit[Math.round(k * (lit.length - 1) / (FAMILY - 2))]);
  const chosen = lit.filter((stop) => even.includes(stop) || stop === peaks.indexOf(largest(peaks)));
  return chosen.map((stop) => {
    const { time, expanding } = run.moments[stop],
      peers = chosen.filter((other) => run.moments[other].expanding === expanding);
    const color = rampColor(expanding ? RAMPS.warm : RAMPS.cool, peers.indexOf(stop) / (peers.length - 1));
    return { label: lens.timeText(time), ...curves[stop], color, width: 1.3, dash: expanding ? "5 2.5" : undefined };
  });
}

/** The curve at the cursor, and the saved run's behind it. */
function atCursor(sight: Sight, curveAt: (sight: Sight) => Points, saved?: Sight): Line[] {
  const line = (of: Sight): Line => ({ label: "at the cursor", ...curveAt(of), color: INK, width: 2.2, passive: true });
  return [...saved ? [ghostOf(line(saved))] : [], line(sight)];
}

function zoneOf({ run }: Sight, zone: string): ZoneData {
  return run.zones.find((data) => data.zone === zone)!;
}

function spectrumAt(sight: Sight, zone: string, component = "total"): Points {
  const { frequency, spectra } = zoneOf(sight, zone), { lens, stop } = sight;
  return {
    x: frequency.map((nu) => lens.frequency(nu)),
    y: spectra[stop][component].map((value) => value * lens.fluxFactor()),
  };
}

function familyCaption(lines: Line[]): string {
  return `Colour follows time.${lines.some(({ dash }) => dash) ? " Dashed lines are during the expansion." : ""}`;
}

export function spectrumCharts(sight: Sight, saved?: Sight): ChartSpec[] {
  const { run, lens, stop } = sight,
    x = lens.frequencyAxis,
    y = lens.spectrumAxis,
    place = (at: number): number => lens.frequency(at);
  const observed = run.overlays.flatMap((overlay, i) =>
    "spectrum" in overlay ? [{ ...overlay, id: `observation-${i + 1}` }] : []
  );
  const zones = run.zones.flatMap(({ zone, spectra }): ChartSpec[] => {
    const history = family(sight, (stop) => spectrumAt({ ...sight, stop }, zone)),
      cursor = atCursor(sight, (of) => spectrumAt(of, zone), saved);
    const parts = Object.keys(spectra[0]).slice(1).map((name, i) => (
      {
        label: OWN_LIGHT.includes(name) ? nameOf(name) : `Compton on ${name}`,
        ...spectrumAt(sight, zone, name),
        ...seriesStyle(i),
        passive: true,
      }
    ));
    const points = zone === "blob"
      ? observed.map(({ name, points }, i) => (
        pointSets(name, points.map((point) => ({ ...point, instrument: name })), place, lens.fluxFactor(), 3 + i)[0]
      ))
      : [];
    // The faint curves hold the axes still while the cursor moves.
    const behind = history.map((line) => ({
      ...line,
      color: GREY,
      width: 0.7,
      dash: undefined,
      ghost: true,
      unlisted: true,
    }));
    const total = cursor.map((line) => line.ghost ? line : { ...line, label: "total", width: 3 });
    return [
      {
        id: `spectra-${zone}`,
        title: `Spectra of the ${zone}`,
        caption: familyCaption(history),
        x,
        y,
        lines: [...history, ...cursor],
        points,
      },
      {
        id: `components-${zone}`,
        title: `Components of the ${zone} at ${lens.timeText(run.moments[stop].time)}`,
        x,
        y,
        lines: [...behind, ...total, ...parts],
      },
    ];
  });
  return [
    ...zones,
    ...observed.flatMap(({ id, name, note, points, spectrum }) => {
      const line = {
        label: "model",
        x: spectrum.frequency.map(place),
        y: spectrum.flux.map((value) => value * lens.fluxFactor()),
        color: INK,
      };
      const shared: Axis = { ...x, domain: [place(points[0].at / 3), place(3 * points.at(-1)!.at)] };
      const sets = pointSets(name, points, place, lens.fluxFactor());
      return [
        { id, title: name, caption: note, x: shared, y, lines: [line], points: sets },
        ...residualChart(id, name, shared, points, place),
      ];
    }),
  ];
}

export function weighted({ gamma, density }: ZoneData["electrons"][number], power: number, scale = 1): Points {
  // The first and last points bring the line down to the axis where the spectrum ends abruptly.
  return { x: [gamma[0], ...gamma, gamma.at(-1)!], y: [0, ...density.map((n, i) => scale * n * gamma[i] ** power), 0] };
}

export function electronCharts(sight: Sight, saved?: Sight): ChartSpec[] {
  const power = sight.lens.electronPower;
  return sight.run.zones.map(({ zone, injected, balances }) => {
    const curveAt = (of: Sight): Points => weighted(zoneOf(of, zone).electrons[of.stop], power);
    const history = family(sight, (stop) => curveAt({ ...sight, stop })),
      top = largest(history.flatMap(({ y }) => largest(y)));
    const source = injected && weighted(injected, power, top / 30 / largest(weighted(injected, power).y));
    return {
      id: `electrons-${zone}`,
      title: `Electrons in the ${zone}`,
      caption: `${familyCaption(history)}${
        balances.length ? " The rules mark where synchrotron cooling balances each gain term." : ""
      }`,
      x: GAMMA_AXIS,
      y: sight.lens.electronAxis,
      lines: [
        ...history,
        ...source ? [{ label: "injected shape", ...source, color: GREY, dash: "2 2", width: 2 }] : [],
        ...atCursor(sight, curveAt, saved),
      ],
      marks: balances.map(({ name, gamma }) => ({ x: gamma, label: name })),
    };
  });
}

export function timescaleCharts({ run, lens, stop }: Sight): ChartSpec[] {
  return run.zones.map(({ zone, timescales }) => {
    const { gamma } = timescales[stop], duration = run.end / run.factors.obs.time;
    const nearestFirst = range(timescales.length).sort((a, b) => Math.abs(a - stop) - Math.abs(b - stop));
    const lines = TIMESCALES.flatMap((name, i): Line[] => {
      const at = nearestFirst.find((other) => name in timescales[other].times);
      if (at === undefined) return [];
      const { gamma, times } = timescales[at];
      return [{
        label: nameOf(name),
        x: gamma,
        y: times[name],
        ...seriesStyle(i),
        dash: at === stop ? undefined : "5 3",
      }];
    });
    const all = timescales.flatMap(({ times }) => Object.values(times).flat()).filter((time) =>
      time > 0 && time < Infinity
    );
    const shortest = all.reduce((a, b) => Math.min(a, b), duration / 100);
    return {
      id: `timescales-${zone}`,
      title: `Timescales in the ${zone} at ${lens.timeText(run.moments[stop].time)}`,
      caption:
        "In the blob's frame. A dashed process is off then, and shown as it is at the nearest time when it is on.",
      small: true,
      x: { ...GAMMA_AXIS, domain: [1, gamma.at(-1)!] },
      y: {
        label: "Timescale",
        unit: "s",
        log: true,
        domain: [Math.max(shortest / 2, 1e-9 * duration), 1e3 * duration],
      },
      lines: [
        ...lines,
        {
          label: "the run's length",
          x: [1, gamma.at(-1)!],
          y: [duration, duration],
          color: GREY,
          dash: "2 2",
          width: 1,
        },
      ],
    };
  });
}
