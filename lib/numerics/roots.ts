/** The point between `a` and `b` where `holds` turns from true to false, by bisection. */
export function boundary(holds: (x: number) => boolean, a: number, b: number, halvings = 52): number {
  for (let i = 0; i < halvings; i++) {
    const middle = (a + b) / 2;
    if (holds(middle)) a = middle;
    else b = middle;
  }
  return (a + b) / 2;
}
