<script setup lang="ts">
import '@vue-flow/core/dist/style.css';
import { getBezierPath, useVueFlow, VueFlow, type Edge, type Node } from '@vue-flow/core';
import { computed, useId, watch } from 'vue';
import { CATALOGUE } from '@core/catalogue';
import { lookUp } from '@core/common/errors';
import { USE_COLOURS } from '@core/common/palette';
import { nameSpan, type Survey } from '@core/inspect/recording/recording';
import type { MeanUse } from '@core/inspect/recording/use';
import { SystemGraph } from '@core/machine/system/graph';
import { splitEnd, wireKey, type SystemFile } from '@core/machine/system/system-file';
import UseNode from './UseNode.vue';
import UseWire from './UseWire.vue';
import { wrappedLayout } from './wrapped-layout';

const props = defineProps<{
  system: SystemFile;
  use: MeanUse | undefined;
  survey: Survey | undefined;
  title: string;
}>();
const flow = useVueFlow(useId());
const { system } = props;
const graph = new SystemGraph(CATALOGUE, system);
const distant = computed(() => flow.viewport.value.zoom < 0.6);
const remote = computed(() => flow.viewport.value.zoom < 0.2);

/** Of a node, or of the wires from one of its ports. */
function percentOf(id: string, port?: string | null): number | undefined {
  const use = props.use && lookUp(props.use.nodes, id);
  const share = port ? use?.ports[port] : use?.node;
  return share === undefined ? undefined : Math.round(100 * share);
}

const nodes = [...wrappedLayout(system)].map(([id, position]): Node => ({
  id,
  type: 'component',
  position,
}));

const edges = system.wires.map((wire): Edge => {
  const [[source, sourceHandle], [target, targetHandle]] = [splitEnd(wire.from), splitEnd(wire.to)];
  const ariaLabel = `Wire from ${wire.from} to ${wire.to}`;
  return { id: wireKey(wire), type: 'wire', source, sourceHandle, target, targetHandle, ariaLabel };
});

const fit = (): void => void flow.fitView({ padding: 0.1, maxZoom: 1 });
flow.onNodesInitialized(fit);
watch(() => ({ ...flow.dimensions.value }), fit);
</script>

<template>
  <figure class="use" :class="{ distant, remote }" :aria-label="title">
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
        <UseNode :id="id" :node="graph.nodes.get(id)" :read="() => percentOf(id)" />
      </template>
      <template #edge-wire="edge">
        <UseWire
          :curve="getBezierPath(edge)"
          :read="() => percentOf(edge.source, edge.sourceHandleId)"
        />
      </template>
    </VueFlow>
    <figcaption class="small">
      <p>
        <strong>{{ `${title} ` }}</strong>
        <span class="faint">{{ use ? `in ${nameSpan(use, survey)}` : 'is not known here' }}</span>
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
  contain: strict;
}

/* From afar, only what can still be read. */
.distant :deep(:is(.name, .wire-amount)) {
  font-size: 20px;
}

.distant :deep(.amount) {
  right: -20px;
  bottom: -14px;
  font-size: 24px;
}

.remote :deep(:is(.node > *, .amount, .wire-amount)) {
  visibility: hidden;
}

.distant :deep(:is(.role, .summary, .port-name)) {
  display: none;
}

.remote :deep(.measured .node) {
  background: var(--use);
  box-shadow: none;
}

.remote :deep(path) {
  stroke-width: 18px;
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
