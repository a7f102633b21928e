/** Periodograms and cross-correlations of evenly sampled series, by the fast Fourier transform. */

/** Transforms in place. The length is a power of two. Swapping the two parts gives the inverse, times the length. */
function transform(real: Float64Array, imaginary: Float64Array): void {
  const n = real.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    if (i < (j ^= bit)) [real[i], real[j], imaginary[i], imaginary[j]] = [real[j], real[i], imaginary[j], imaginary[i]];
  }
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos(Math.PI * k / half), sin = -Math.sin(Math.PI * k / half);
      for (let a = k, b = k + half; b < n; a += 2 * half, b += 2 * half) {
        const re = real[b] * cos - imaginary[b] * sin, im = real[b] * sin + imaginary[b] * cos;
        real[b] = real[a] - re;
        imaginary[b] = imaginary[a] - im;
        real[a] += re;
        imaginary[a] += im;
      }
    }
  }
}

/** The transform of some values that are followed by zeros up to `length`. */
function transformed(values: Float64Array, length: number): [real: Float64Array, imaginary: Float64Array] {
  const real = new Float64Array(length), imaginary = new Float64Array(length);
  real.set(values);
  transform(real, imaginary);
  return [real, imaginary];
}

export function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function centred(values: Float64Array): Float64Array {
  const mean = meanOf(values);
  return values.map((value) => value - mean);
}

/**
 * The variance per unit frequency at 1, 2 and so on cycles over the series, below the Nyquist frequency. The length is
 * a power of two. A Hann window keeps the slow power of a steep spectrum from leaking into its high frequencies.
 */
export function periodogram(values: Float64Array, step: number): Float64Array {
  const n = values.length, meanSquareOfWindow = 3 / 8;
  const [real, imaginary] = transformed(centred(values).map((value, i) => value * Math.sin(Math.PI * i / n) ** 2), n);
  return real.subarray(1, n / 2).map((re, k) =>
    2 * step * (re ** 2 + imaginary[k + 1] ** 2) / (n * meanSquareOfWindow)
  );
}

/** Where a series' overlapping part has under this share of its whole variance, rounding decides the correlation. */
const FLAT = 1e-9;

/**
 * Pearson's correlation of the overlapping parts of two series, where the second lags by −`reach` to `reach` samples.
 * The length is a power of two.
 */
export function crossCorrelation(first: Float64Array, second: Float64Array, reach: number): Float64Array {
  const n = first.length, series = [first, second].map(centred);
  const [[a, b], [c, d]] = series.map((values) => transformed(values, 2 * n));
  const products = a.map((_, k) => a[k] * c[k] + b[k] * d[k]);
  transform(a.map((_, k) => a[k] * d[k] - b[k] * c[k]), products);
  const [x, y] = series.map((values) => {
    const sums = new Float64Array(n + 1), squares = new Float64Array(n + 1);
    values.forEach((value, i) => {
      sums[i + 1] = sums[i] + value;
      squares[i + 1] = squares[i] + value * value;
    });
    /** The sum of some values in a row, and that of their squared deviations from their mean. */
    return (from: number, count: number): [sum: number, spread: number] => {
      const sum = sums[from + count] - sums[from], spread = squares[from + count] - squares[from] - sum * sum / count;
      return [sum, spread > FLAT * squares[n] ? spread : Infinity];
    };
  });
  return Float64Array.from({ length: 2 * reach + 1 }, (_, i) => {
    const lag = i - reach, count = n - Math.abs(lag);
    const [sumX, spreadX] = x(Math.max(0, -lag), count), [sumY, spreadY] = y(Math.max(0, lag), count);
    return (products.at(lag)! / (2 * n) - sumX * sumY / count) / Math.sqrt(spreadX) / Math.sqrt(spreadY);
  });
}
