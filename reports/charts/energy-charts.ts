/** A run's charts against frequency or energy. `stop` is the index of the slider's moment. */
import { largest } from "../../lib/numerics/vectors.ts";
import { range } from "../../lib/deps/arrays.ts";
import type { LightData, RunData, ZoneData } from "../run-data.ts";
import { GREY, INK, rampColor, RAMPS, seriesStyle } from "./format.ts";
import type { Lens } from "./lens.ts";
import { pointSets, residualChart } from "./measurements.ts";
import type { Axis, ChartSpec, Line } from "./spec.ts";
import { asBackdrop } from "./time-charts.ts";

/** A run, a way to look at it, and the slider's place in it. */
export interface RunView {
  run: RunData;
  lens: Lens;
  stop: number;
}

export const GAMMA_AXIS: Axis = { label: "Lorentz factor γ", log: true };
const TIMESCALE_LABELS = {
  escape: "escape",
  systematic: "systematic gain",
  diffusion: "diffusion",
  adiabatic: "adiabatic",
};
const FAMILY = 12;

type Points = Pick<Line, "x" | "y">;

/** A dozen moments' curves, coloured by time: cool and solid before any expansion, warm and dashed during the main blob's. */
function family({ run, lens }: RunView, { frozen, other, ages }: LightData, curveAt: (stop: number) => Points): Line[] {
  if (run.frozen || frozen) return [];
  const expands = (stop: number): boolean => ages?.[stop].expanding ?? (!other && run.moments[stop].expanding);
  const curves = run.moments.map((_, stop) => curveAt(stop)), peaks = curves.map(({ y }) => largest(y));
  const lit = range(curves.length).filter((stop) => peaks[stop] > 1e-6 * largest(peaks));
  const even = range(FAMILY - 1).map((k) => lit[Math.round(k * (lit.length - 1) / (FAMILY - 2))]);
  const chosen = lit.filter((stop) => even.includes(stop) || stop === peaks.indexOf(largest(peaks)));
  return chosen.map((stop) => {
    const label = ages ? lens.ageText(ages[stop].time) : lens.timeText(run.moments[stop].time),
      expanding = expands(stop),
      peers = chosen.filter((peer) => expands(peer) === expanding);
    const color = rampColor(expanding ? RAMPS.warm : RAMPS.cool, peers.indexOf(stop) / (peers.length - 1));
    return { label, ...curves[stop], color, width: 1.3, dash: expanding ? "5 2.5" : undefined };
  });
}

/** The curve at the cursor, and the saved run's behind it. */
function atCursor(view: RunView, light: LightData, curveAt: (view: RunView) => Points, saved?: RunView): Line[] {
  const frozen = view.run.frozen || light.frozen, style = { color: INK, width: 2.2, passive: !frozen };
  const line = (of: RunView): Line => ({ label: frozen ? "model" : "at the cursor", ...curveAt(of), ...style });
  return [...saved ? [asBackdrop(line(saved))] : [], line(view)];
}

function zoneOf({ run }: RunView, zone: string): ZoneData {
  return run.zones.find((data) => data.id === zone)!;
}

function spectrumAt(view: RunView, zone: string, component = "total"): Points {
  const { frequency, spectra } = zone === "all" ? view.run.allLight! : zoneOf(view, zone), { lens, stop } = view;
  return {
    x: frequency.map((nu) => lens.frequency(nu)),
    y: spectra[stop][component].map((value) => value * lens.fluxFactor()),
  };
}

/** The slider's moment, to end a title. */
function whenText({ run, lens, stop }: RunView, { ages }: LightData): string {
  if (ages) return `, ${lens.ageText(ages[stop].time)} after it left`;
  return run.frozen ? "" : ` at ${lens.timeText(run.moments[stop].time)}`;
}

function familyCaption(lines: Line[], { ages }: LightData): string {
  if (!lines.length) return "";
  return `Colour follows ${ages ? "the time since the blob left, through which the time slider runs here" : "time"}.${
    lines.some(({ dash }) => dash) ? " Dashed lines are during the expansion." : ""
  }`;
}

export function spectrumCharts(view: RunView, saved?: RunView): ChartSpec[] {
  const { run, lens } = view,
    x = lens.frequencyAxis,
    y = lens.spectrumAxis,
    place = (at: number): number => lens.frequency(at);
  const observed = run.overlays.flatMap((overlay, i) =>
    "windows" in overlay.course ? [{ ...overlay, id: `observation-${i + 1}` }] : []
  );
  const lights = [...run.allLight ? [run.allLight] : [], ...run.zones];
  const zones = lights.flatMap((light): ChartSpec[] => {
    const { id: zone, title, spectra, labels } = light;
    const history = family(view, light, (stop) => spectrumAt({ ...view, stop }, zone)),
      cursor = atCursor(view, light, (of) => spectrumAt(of, zone), saved);
    const parts = Object.keys(spectra[0]).slice(1).map((name, i) => (
      {
        label: labels[i],
        ...spectrumAt(view, zone, name),
        ...seriesStyle(i),
        passive: true,
      }
    ));
    const points = zone === lights[0].id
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
      backdrop: true,
      unlisted: true,
    }));
    const total = cursor.map((line) => line.backdrop ? line : { ...line, label: "total", width: 3 });
    return [
      {
        id: `spectra-${zone}`,
        title: `Spectra of ${title}`,
        caption: `${familyCaption(history, light)}${
          points.length
            ? " The points are as measured, at their own dates. Each set is compared with its calibrated model below."
            : ""
        }`.trim(),
        x,
        y,
        lines: [...history, ...cursor],
        points,
      },
      {
        id: `components-${zone}`,
        title: `Components of ${title}${whenText(view, light)}`,
        x,
        y,
        lines: [...behind, ...total, ...parts],
      },
    ];
  });
  return [
    ...zones,
    ...observed.flatMap(({ id, name, note, points, course, line: flux }) => {
      const line = {
        label: "model",
        x: course.at.map(place),
        y: flux.map((value) => value * lens.fluxFactor()),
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

export function electronCharts(view: RunView, saved?: RunView): ChartSpec[] {
  const power = view.lens.electronPower;
  return view.run.zones.map((data) => {
    const { id: zone, title, injected, balances } = data;
    const curveAt = (of: RunView): Points => weighted(zoneOf(of, zone).electrons[of.stop], power);
    const history = family(view, data, (stop) => curveAt({ ...view, stop })),
      top = largest(history.flatMap(({ y }) => largest(y)));
    const tallest = largest(injected.map((shape) => largest(weighted(shape, power).y)));
    const sources = injected.map((shape, i): Line => (
      {
        label: shape.label,
        ...weighted(shape, power, top / 30 / tallest),
        color: GREY,
        dash: i % 2 ? "6 2" : "2 2",
        width: 2,
      }
    ));
    return {
      id: `electrons-${zone}`,
      title: `Electrons in ${title}`,
      caption: `${familyCaption(history, data)}${
        balances.length ? " The rules mark where synchrotron cooling balances each gain term." : ""
      }`,
      x: GAMMA_AXIS,
      y: view.lens.electronAxis,
      lines: [
        ...history,
        ...sources,
        ...atCursor(view, data, curveAt, saved),
      ],
      marks: balances.map(({ name, gamma }) => ({ x: gamma, label: name })),
    };
  });
}

export function timescaleCharts({ run, lens, stop }: RunView): ChartSpec[] {
  return run.zones.map((data) => {
    const { id: zone, title, timescales, duration, lossLabels, frozen } = data;
    const { gamma } = timescales[stop];
    const nearestFirst = range(timescales.length).sort((a, b) => Math.abs(a - stop) - Math.abs(b - stop));
    const lines = Object.entries({ ...lossLabels, ...TIMESCALE_LABELS }).flatMap(([name, label], i): Line[] => {
      const at = nearestFirst.find((other) => name in timescales[other].times);
      if (at === undefined) return [];
      const { gamma, times } = timescales[at];
      return [{
        label,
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
      title: `Timescales in ${title}${whenText({ run, lens, stop }, data)}`,
      caption:
        "In the blob's frame. A dashed process is off then, or the time is outside this blob's run. It is shown as it is at the nearest time when it is on.",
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
          label: frozen ? "light crossing" : "the run's length",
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
