// @ts-nocheck: tests carry no type annotations
import { coarsened, zoomed } from "../../reports/charts/zoom.ts";
import { assert } from "../support/deps.ts";

Deno.test("a zoom cuts curves where they cross its ends, as the y axis draws them, and drops the points outside", () => {
  const x = [0, 2, 4], y = [1, 100, 1], points = [{ points: [{ x: 0.5 }, { x: 2.5 }] }];
  const spec = { x: {}, y: {}, lines: [{ x, y }], bands: [{ x, low: y, high: y }], points, residuals: points };
  const { lines: [line], bands: [band], ...rest } = zoomed(spec, [1, 3]);
  assert.deepEqual([line.x, line.y, band.low], [[1, 2, 3], [50.5, 100, 50.5], [50.5, 100, 50.5]]);
  assert.deepEqual([rest.points[0].points, rest.residuals[0].points], [[{ x: 2.5 }], [{ x: 2.5 }]]);
  assert.deepEqual(zoomed({ ...spec, y: { log: true } }, [1, 3]).lines[0].y, [10, 100, 10]);
  for (const whole of [[0, 4], [-1, 5]]) assert.deepEqual(zoomed(spec, whole).lines[0], { x, y });
  assert.deepEqual(zoomed(spec, [5, 6]).lines[0], { x: [], y: [] });
});

Deno.test("a chart thinned to its pixels keeps a spike and a dip of one point", () => {
  const x = Array.from({ length: 9000 }, (_, i) => i), y = x.map((i) => ({ 4001: 7, 4002: -3 })[i] ?? Math.sin(i));
  const { lines: [line], bands: [band] } = coarsened({
    x: { domain: [0, 9000] },
    lines: [{ x, y }],
    bands: [{ x, low: y, high: y }],
  });
  assert.ok(line.x.length <= 800 && band.x.length <= 400);
  assert.deepEqual([line.x[line.y.indexOf(7)], line.x[line.y.indexOf(-3)]], [4001, 4002]);
  assert.deepEqual([Math.min(...band.low), Math.max(...band.high)], [-3, 7]);
});
