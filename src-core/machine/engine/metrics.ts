export interface MetricSpec {
  unit: string;
  help: string;
  /** Reports it under this prefix in place of its owner's, which must then have only one. */
  prefix?: string;
  /** Computes the metric from its owner's other metrics. Without this, instances are summed. */
  derive?: (sibling: (name: string) => number, cycles: number) => number;
}

export type MetricTable = Readonly<Record<string, MetricSpec>>;
export type Metrics = Record<string, number>;

/** Null is a value that does not exist, and is never written as zero. */
export type TableCell = string | number | null;

export interface Table {
  title: string;
  columns: string[];
  rows: TableCell[][];
}

/** What a run measured. Tables hold what is no fixed set of numbers, such as counts by symbol. */
export interface Measurements {
  metrics: Metrics;
  tables: Table[];
}

export function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}

/** What a component instance counts. Its counts appear under each of its prefixes. */
export interface MetricSource {
  prefixes: readonly string[];
  specs: MetricTable;
  counts: Metrics;
}

export function gatherMetrics(sources: readonly MetricSource[], cycles: number): Metrics {
  const metrics: Metrics = {};
  for (const { prefixes, specs, counts } of sources) {
    for (const prefix of prefixes) {
      for (const [name, spec] of Object.entries(specs)) {
        if (!spec.derive && !(name in counts)) continue;
        const key = `${spec.prefix ?? prefix}.${name}`;
        metrics[key] = spec.derive
          ? spec.derive((sibling) => metrics[`${prefix}.${sibling}`], cycles)
          : (metrics[key] ?? 0) + counts[name];
      }
    }
  }
  return metrics;
}

export function zeroCounts<Name extends string>(
  table: Record<Name, unknown>,
): Record<Name, number> {
  return Object.fromEntries(Object.keys(table).map((name) => [name, 0])) as Record<Name, number>;
}

export function zero(counts: Metrics): void {
  for (const name of Object.keys(counts)) counts[name] = 0;
}
