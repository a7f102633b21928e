/** Divides points into groups that are each roughly Gaussian, such as the pieces of a curved ridge. */
import { dot, type Matrix, momentsOf } from "../numerics/matrices.ts";
import { frameOf, whitened, type Whitening } from "./surrogate.ts";

/** Points are moved to their nearest group this many times. Later passes move few. */
const PASSES = 4;
/** A group needs this many points for each dimension, or its covariance is too noisy. */
const FEWEST_EACH = 6;

export interface Cluster {
  frame: Whitening;
  /** Of all the points. */
  share: number;
}

/** −2 ln of a frame's Gaussian density at a point, up to a constant. */
export function distanceFrom(frame: Whitening, point: number[]): number {
  const z = whitened(frame, point);
  return dot(z, z) + 2 * frame.logVolume;
}

/** Covariances are shrunk toward this share of that of all the points, so that repeated points cannot flatten one. */
const SHRINKAGE = 1e-4;

function frameOfPoints(points: number[][], whole: Matrix): Whitening {
  const { mean, covariance } = momentsOf(points);
  return frameOf(mean, covariance.map((row, i) => row.map((value, k) => value + SHRINKAGE * whole[i][k])));
}

/**
 * Up to `count` groups. The longest group is halved across its longest axis until there are enough, and then each point
 * moves to the group whose Gaussian is highest there.
 */
export function clustersOf(points: number[][], count: number): Cluster[] {
  const fewest = FEWEST_EACH * points[0].length + 1, whole = momentsOf(points).covariance;
  const groupOf = (members: number[][]): { members: number[][]; frame: Whitening } => (
    { members, frame: frameOfPoints(members, whole) }
  );
  const lengthOf = ({ frame: { colouring } }: ReturnType<typeof groupOf>): number =>
    Math.hypot(...colouring.map(([first]) => first));
  let groups = [groupOf(points)];
  while (groups.length < count) {
    const large = groups.filter(({ members }) => members.length >= 2 * fewest);
    if (!large.length) break;
    const longest = large.reduce((a, b) => lengthOf(b) > lengthOf(a) ? b : a), [axis] = longest.frame.whitening;
    const sorted = longest.members.toSorted((a, b) => dot(axis, a) - dot(axis, b)),
      centre = dot(axis, longest.frame.centre);
    const cut = Math.max(
      fewest,
      Math.min(sorted.length - fewest, sorted.findIndex((point) => dot(axis, point) > centre)),
    );
    groups = [
      ...groups.filter((group) => group !== longest),
      groupOf(sorted.slice(0, cut)),
      groupOf(sorted.slice(cut)),
    ];
  }
  for (let pass = 0; pass < PASSES && groups.length > 1; pass++) {
    const members = groups.map((): number[][] => []);
    for (const point of points) {
      const distances = groups.map(({ frame, members }) => distanceFrom(frame, point) - 2 * Math.log(members.length));
      members[distances.indexOf(Math.min(...distances))].push(point);
    }
    groups = members.filter(({ length }) => length >= fewest).map(groupOf);
  }
  const total = groups.reduce((sum, { members }) => sum + members.length, 0);
  return groups.map(({ frame, members }) => ({ frame, share: members.length / total }));
}
