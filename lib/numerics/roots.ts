/** The point between `a` and `b` where `holds` turns from true to false, by bisection. */
export function boundary(holds: (x: number) => boolean, a: number, b: number, halvings = 52): number {
  for (let i = 0; i < halvings; i++) {
    const middle = (a + b) / 2;
    if (holds(middle)) a = middle;
    else b = middle;
  }
  return (a + b) / 2;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Where `f`, which has one minimum between `a` and `b`, is lowest. Thirty golden sections leave 5e-7 of the range. */
export function lowestBetween(f: (x: number) => number, a: number, b: number): number {
  for (let i = 0; i < 30; i++) {
    const near = b - GOLDEN * (b - a), far = a + GOLDEN * (b - a);
    if (f(near) < f(far)) b = far;
    else a = near;
  }
  return (a + b) / 2;
}
