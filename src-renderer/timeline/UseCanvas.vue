<script setup lang="ts">
import '@vue-flow/core/dist/style.css';
import { useVueFlow, VueFlow, type Edge, type Node } from '@vue-flow/core';
import { computed, useId, watch } from 'vue';
import { lookUp } from '@core/engine/errors';
import { SystemGraph } from '@core/system/graph';
import { withPositions } from '@core/system/layout';
import { splitEnd, wireKey, type SystemFile } from '@core/system/system-file';
import { inkOn, USE_COLOURS, useColour } from '@core/trace/palette';
import { describeSpan } from '@core/trace/recording';
import type { MeanUse } from '@core/trace/use';
import ComponentNode from '../system/ComponentNode.vue';

/** Leaves the wires long enough to show their colour. */
const STRETCH = 1.25;

const props = defineProps<{ system: SystemFile; use: MeanUse | undefined; title: string }>();
const flow = useVueFlow(useId());
const system = withPositions(props.system);
const graph = new SystemGraph(system);
const distant = computed(() => flow.viewport.value.zoom < 0.6);

const useOf = (id: string): MeanUse['nodes'][string] | undefined =>
  props.use && lookUp(props.use.nodes, id);
const shown = (use: number): string =>
  use > 0 && use < 0.005 ? '<1%' : `${Math.round(100 * use)}%`;

const nodes = system.components.map(({ id, position }): Node => ({
  id,
  type: 'component',
  position: { x: position!.x, y: STRETCH * position!.y },
}));

const edges = computed(() =>
  system.wires.map((wire): Edge => {
    const [[source, sourceHandle], [target, targetHandle]] = [
      splitEnd(wire.from),
      splitEnd(wire.to),
    ];
    const use = useOf(source)?.ports[sourceHandle];
    return {
      id: wireKey(wire),
      source,
      sourceHandle,
      target,
      targetHandle,
      ariaLabel: `Wire from ${wire.from} to ${wire.to}`,
      label: use !== undefined && use >= 0.005 ? shown(use) : '',
      style: {
        stroke: use === undefined ? 'var(--rule-strong)' : useColour(use),
        strokeWidth: use === undefined ? 1.6 : 3 + 8 * use,
      },
    };
  }),
);

function colouring(id: string): Record<string, string> {
  const use = useOf(id)?.node;
  return use === undefined ? {} : { '--use': useColour(use), '--use-ink': inkOn(useColour(use)) };
}

const fit = (): void => void flow.fitView({ padding: 0.1, maxZoom: 1 });
flow.onNodesInitialized(fit);
watch(() => ({ ...flow.dimensions.value }), fit);
</script>

<template>
  <figure class="use" :class="{ distant }" :aria-label="title">
    <VueFlow
      :id="flow.id"
      class="grow"
      :nodes="nodes"
      :edges="edges"
      :nodes-draggable="false"
      :nodes-connectable="false"
      :nodes-focusable="false"
      :edges-focusable="false"
      :elements-selectable="false"
      :zoom-on-scroll="false"
      :prevent-scrolling="false"
      :min-zoom="0.02"
    >
      <template #node-component="{ id }">
        <div :class="{ measured: useOf(id) }" :style="colouring(id)">
          <ComponentNode
            :id="id"
            :node="graph.nodes.get(id)"
            :problem="undefined"
            :selected="false"
            :welcoming="undefined"
          />
          <span v-if="useOf(id)" class="amount">{{ shown(useOf(id)!.node) }}</span>
        </div>
      </template>
    </VueFlow>
    <figcaption class="small">
      <p class="clip">
        <strong>{{ `${title} ` }}</strong>
        <span class="faint">{{
          use ? `in cycles ${describeSpan(use)}` : 'is not known here'
        }}</span>
      </p>
      <div class="row faint">
        0%<span
          class="grow scale"
          :style="{ background: `linear-gradient(to right, ${USE_COLOURS.join()})` }"
        />100%
      </div>
    </figcaption>
  </figure>
</template>

<style scoped>
.use {
  display: flex;
  flex-direction: column;
  height: 100%;
  margin: 0;
  font-variant-numeric: tabular-nums;
}

.vue-flow {
  min-height: 0;
}

.measured :deep(.node) {
  --edge: var(--use);
  border-width: 2px;
  background: color-mix(in srgb, var(--use) 24%, var(--panel));
}

.amount {
  position: absolute;
  right: -8px;
  bottom: -10px;
  padding: 0 8px;
  border-radius: 1em;
  background: var(--use);
  color: var(--use-ink);
  font-size: 15px;
  font-weight: 600;
}

:deep(.vue-flow__edge-text) {
  fill: var(--text);
  font-size: 13px;
}

:deep(.vue-flow__edge-textbg) {
  fill: var(--panel);
}

/* From afar, only what can still be read. */
.distant .amount {
  right: -20px;
  bottom: -14px;
  font-size: 24px;
}

.distant :deep(.name) {
  font-size: 20px;
}

.distant :deep(.vue-flow__edge-text) {
  font-size: 20px;
}

.distant :deep(:is(.role, .summary, .port-name)) {
  display: none;
}

figcaption {
  max-width: 420px;
  padding: 8px 16px 10px;
}

.scale {
  height: 8px;
  border-radius: 4px;
}
</style>
