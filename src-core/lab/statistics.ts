export const sum = (values: readonly number[]): number =>
  values.reduce((total, value) => total + value, 0);
export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** Not a number unless every value is positive. */
export function geometricMean(values: readonly number[]): number {
  if (values.length === 1) return values[0];
  return values.every((value) => value > 0) ? Math.exp(mean(values.map(Math.log))) : NaN;
}

/** P(|T| < t), from the finite series for whole degrees of freedom (Abramowitz and Stegun 26.7.3–4). */
function centralProbability(t: number, degrees: number): number {
  const angle = Math.atan(t / Math.sqrt(degrees));
  const odd = degrees % 2 === 1;
  let series = 0;
  for (let power = +odd, term = odd ? Math.cos(angle) : 1; power <= degrees - 2; power += 2) {
    series += term;
    term *= (Math.cos(angle) ** 2 * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * series) : Math.sin(angle) * series;
}

/** The two-sided 95% point of Student's t. */
export function criticalT(degrees: number): number {
  let [low, high] = [1, 13];
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    [low, high] = centralProbability(middle, degrees) < 0.95 ? [middle, high] : [low, middle];
  }
  return low;
}

/** The 95% interval of the mean. One value has none. */
export function confidenceInterval(
  values: readonly number[],
): [low: number, high: number] | undefined {
  const count = values.length;
  if (count < 2) return undefined;
  const centre = mean(values);
  const variance = sum(values.map((value) => (value - centre) ** 2)) / (count - 1);
  const half = criticalT(count - 1) * Math.sqrt(variance / count);
  return [centre - half, centre + half];
}

/** The points that no other beats, where lower is better in both coordinates. */
export function paretoFront<Point>(
  points: readonly Point[],
  costs: (point: Point) => [number, number],
): Set<Point> {
  const sorted = points
    .map((point) => ({ point, cost: costs(point) }))
    .sort((a, b) => a.cost[0] - b.cost[0] || a.cost[1] - b.cost[1]);
  const front = new Set<Point>();
  let best = [NaN, Infinity];
  for (const { point, cost } of sorted) {
    if (cost[1] >= best[1] && !(cost[0] === best[0] && cost[1] === best[1])) continue;
    front.add(point);
    best = cost;
  }
  return front;
}
