import { ChartColumn, CircuitBoard, FileCode, FileText, FlaskConical } from '@lucide/vue';
import { defineAsyncComponent, type Component } from 'vue';
import type { DocumentKind } from '@core/lab/documents/documents';
import WelcomeView from '../welcome/WelcomeView.vue';

/** The heavy ones load when first shown. A view of a document gets it as its `document`. */
export const VIEWS: Readonly<Record<string, Component>> = {
  welcome: WelcomeView,
  system: defineAsyncComponent(() => import('../system/SystemView.vue')),
  program: defineAsyncComponent(() => import('../program/ProgramView.vue')),
  parallelize: defineAsyncComponent(() => import('../parallelize/ParallelizeView.vue')),
  debug: defineAsyncComponent(() => import('../debugger/DebugView.vue')),
  experiment: defineAsyncComponent(() => import('../experiment/ExperimentView.vue')),
  chart: defineAsyncComponent(() => import('../chart/ChartView.vue')),
  report: defineAsyncComponent(() => import('../report/ReportView.vue')),
  compare: defineAsyncComponent(() => import('../run/CompareView.vue')),
  timeline: defineAsyncComponent(() => import('../timeline/TimelineView.vue')),
  profile: defineAsyncComponent(() => import('../timeline/ProfileView.vue')),
  runs: defineAsyncComponent(() => import('../run/RunsView.vue')),
  run: defineAsyncComponent(() => import('../run/RunView.vue')),
};

/** The kind of document that a view shows, if it shows one. */
export function documentKindOf(view: string): DocumentKind | undefined {
  return view === 'parallelize' ? 'program' : SECTIONS.find(({ kind }) => kind === view)?.kind;
}

export const SECTIONS: readonly { kind: DocumentKind; title: string; icon: Component }[] = [
  { kind: 'system', title: 'Systems', icon: CircuitBoard },
  { kind: 'program', title: 'Programs', icon: FileCode },
  { kind: 'experiment', title: 'Experiments', icon: FlaskConical },
  { kind: 'chart', title: 'Charts', icon: ChartColumn },
  { kind: 'report', title: 'Reports', icon: FileText },
];
