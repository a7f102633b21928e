/** The tables of a fit's responses to its drivers, and of how well it predicts hidden data. */
import type { Prediction } from "../../lib/inference/types.ts";
import { lagUnit } from "../charts/driver-charts.ts";
import { scientific, typesetWords } from "../charts/format.ts";
import { hint, type Html, markup, table } from "../html.ts";
import type { Response } from "./responses.ts";

export function responseTable(response: Response): Html {
  const [unit, size] = lagUnit(response), { bands } = response;
  return markup`${
    table([
      ["band", ...["peak lag", "mean lag", "width"].map((name) => `${name} (${unit})`), "sensitivity"],
      ...bands.map(({ name, change, peakLag, meanLag, width, sensitivity, cutOff }) => [
        typesetWords(name),
        ...change.length
          ? [
            scientific(peakLag / size, 2),
            `${cutOff ? "> " : ""}${scientific(meanLag / size)}`,
            scientific(width / size),
            scientific(sensitivity, 2),
          ]
          : ["–", "–", "–", "0"],
      ]),
    ])
  }${
    hint(
      bands.some(({ cutOff }) => cutOff) &&
        "Where a mean lag has the sign >, the blob's stages end before the response does.",
    )
  }`;
}

export function predictionTable(predictions: Prediction[]): Html {
  const scored = predictions.some(({ score }) => score !== undefined);
  return markup`${
    table([
      ["hidden data", "points", "χ²", "χ² per point", ...scored ? ["score", "rms miss", "rms variation", "unit"] : []],
      ...predictions.map(({ name, points, chiSquared, score, miss, variation, unit }) => [
        name,
        String(points),
        chiSquared.toFixed(1),
        (chiSquared / points).toFixed(2),
        ...score === undefined
          ? scored ? ["–", "–", "–", ""] : []
          : [score.toFixed(2).replace("-", "−"), scientific(miss!), scientific(variation!), unit!],
      ]),
    ])
  }${
    hint(
      "The fit never saw these points, so the model there is a prediction.",
      "Each point's error includes any scatter and the prediction's own uncertainty, so χ² per point is near 1 if the bands are honest.",
      scored &&
        "The miss is the root mean square of the hidden fluxes about the prediction, and the variation is that " +
          "about their own mean. The score is 1 − (miss / variation)²: 1 is perfect, and at 0 or below the prediction " +
          "is no better than a constant at that mean. Only light curves with several measurements have one.",
    )
  }`;
}
