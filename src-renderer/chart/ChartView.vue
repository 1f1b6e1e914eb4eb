<script setup lang="ts">
import { NAlert } from 'naive-ui';
import { computed } from 'vue';
import { suggestChart } from '@core/lab/charts/suggest';
import type { Chart } from '@core/lab/documents/chart';
import type { DocumentOf } from '@core/lab/documents/documents';
import { followNames, identify } from '@core/lab/experiments/references';
import { figureTable } from '@core/lab/tables/table';
import { FIGURE_FORMATS } from '@core/workbench/api';
import { call } from '../service/api';
import { useLive } from '../stores/live';
import { useProject } from '../stores/project';
import DataTable from '../widgets/DataTable.vue';
import DocumentHeader from '../widgets/DocumentHeader.vue';
import ExportMenu from '../widgets/ExportMenu.vue';
import ChartSettings from './ChartSettings.vue';
import FigureCard from './FigureCard.vue';
import RunNotices from './RunNotices.vue';

const props = defineProps<{ document: DocumentOf<'chart'> }>();
const { id } = props.document;
const project = useProject();
const { value: drawn, error } = useLive(async () => {
  const { experiment } = props.document.body;
  return { experiment, ...(await call('chart.draw', { id })) };
});
const problem = computed(() => error.value ?? drawn.value?.problem);

/** In the names that its runs have now. */
const chart = computed((): Chart => {
  const { body } = props.document;
  if (!drawn.value || drawn.value.experiment !== body.experiment) return body;
  const { identities, roster, metricNames } = drawn.value;
  return followNames({ identities, ...body }, roster, metricNames);
});

function change(changes: Partial<Chart>): void {
  const body = { ...chart.value, ...changes };
  const roster = drawn.value?.experiment === body.experiment ? drawn.value?.roster : undefined;
  project.update(props.document, { body: roster ? identify(body, roster) : body });
}

/** Other runs have other dimensions, so whatever names one starts afresh. */
async function changeSource(experiment: string | undefined): Promise<void> {
  const { x, series, facets, filters, baseline, combine } = suggestChart(
    experiment,
    await call('chart.dimensions', { experiment }),
  );
  change({ experiment, x, series, facets, filters, baseline, combine, identities: [] });
}
</script>

<template>
  <div class="view">
    <DocumentHeader :document="document">
      <ExportMenu
        :name="document.name"
        :formats="FIGURE_FORMATS"
        :disabled="!drawn?.figure"
        :produce="(format) => call('export.chart', { id, format })"
      />
    </DocumentHeader>
    <div class="view-body">
      <div class="sheet">
        <RunNotices :notices="drawn?.notices ?? []" />
        <NAlert v-if="problem" type="warning">{{ problem }}</NAlert>
        <template v-else-if="drawn?.figure">
          <FigureCard :figure="drawn.figure" :patterns="document.body.patterns" />
          <section class="card" aria-label="Data">
            <DataTable :table="figureTable(drawn.figure)" />
          </section>
        </template>
      </div>
      <aside class="side-panel column" style="gap: 8px" aria-label="Chart settings">
        <ChartSettings
          :chart="chart"
          :dimensions="drawn?.dimensions ?? []"
          :metric-names="drawn?.metricNames ?? []"
          @change="change"
          @source="changeSource"
        />
      </aside>
    </div>
  </div>
</template>
