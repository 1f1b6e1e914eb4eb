<script setup lang="ts">
import { CircleX, TriangleAlert } from '@lucide/vue';
import { Handle, Position } from '@vue-flow/core';
import { computed } from 'vue';
import { copiesOf, type SystemNode } from '@core/machine/engine/component';
import type { Problem } from '@core/machine/system/graph';
import { groupColour } from '@core/machine/system/group-colours';
import { NODE_HEIGHT, NODE_WIDTH, placePorts } from '@core/machine/system/layout';
import ComponentIcon from './ComponentIcon.vue';

const props = defineProps<{
  id: string;
  /** Absent for a component of a type that is not known. */
  node: SystemNode | undefined;
  problem: Problem | undefined;
  selected: boolean;
  /** While a wire is being drawn: the ports that it may end at. */
  welcoming: ReadonlySet<string> | undefined;
}>();

const copies = computed(() => (props.node ? copiesOf(props.node) : 1));
const ports = computed(() => (props.node ? placePorts(props.node.definition) : []));
const isCrowded = (side: string): boolean =>
  ports.value.filter((port) => port.side === side).length > 1;
</script>

<template>
  <div
    class="node row"
    :class="{ selected, many: copies > 1 }"
    :style="{
      width: `${NODE_WIDTH}px`,
      height: `${NODE_HEIGHT}px`,
      '--group': node && groupColour(node.definition),
    }"
  >
    <ComponentIcon v-if="node" :definition="node.definition" />
    <div class="grow text">
      <div class="row name">
        <span class="clip" style="font-family: var(--mono)">{{ id }}</span>
        <span v-if="copies > 1" class="copies">×{{ copies }}</span>
      </div>
      <template v-if="node">
        <div class="clip faint role">
          {{ node.definition.role?.(node) ?? node.definition.title }}
        </div>
        <div class="clip faint summary">{{ node.definition.summary(node.parameters, node) }}</div>
      </template>
    </div>
    <span v-if="problem" class="flag" :class="problem.severity" :title="problem.message">
      <component :is="problem.severity === 'error' ? CircleX : TriangleAlert" />
    </span>
    <Handle
      v-for="{ name, side, across } in ports"
      :id="name"
      :key="name"
      :type="node!.definition.ports[name].direction === 'out' ? 'source' : 'target'"
      :position="side === 'top' ? Position.Top : Position.Bottom"
      :class="[
        node!.definition.ports[name].kind,
        welcoming && (welcoming.has(`${id}.${name}`) ? 'welcome' : 'closed'),
      ]"
      :style="{ left: `${100 * across}%` }"
      :title="`${id}.${name}: ${node!.definition.ports[name].help}`"
      :data-port="`${id}.${name}`"
    >
      <span v-if="isCrowded(side)" class="port-name" :class="side">{{
        node!.definition.ports[name].label
      }}</span>
    </Handle>
  </div>
</template>

<style scoped>
.node {
  --edge: var(--rule-strong);
  gap: 10px;
  padding: 0 10px 4px 12px;
  border: 1px solid var(--edge);
  border-radius: 10px;
  background: var(--panel);
  box-shadow: var(--shadow);
}

.node.many {
  box-shadow:
    4px 4px 0 -1px var(--panel),
    4px 4px 0 0 var(--edge),
    8px 8px 0 -1px var(--panel),
    8px 8px 0 0 var(--edge);
}

.node.selected {
  --edge: var(--accent);
  outline: 1px solid var(--accent);
}

.text {
  font-size: 11px;
  line-height: 1.3;
}

.name {
  gap: 6px;
  font-size: 13px;
  font-weight: 600;
}

.copies {
  padding: 0 5px;
  border-radius: 8px;
  background: var(--accent-wash);
  color: var(--accent);
  font-size: 11px;
}

.flag {
  position: absolute;
  top: 6px;
  right: 7px;
}

.vue-flow__handle {
  --port: var(--faint);
  width: 12px;
  height: 12px;
  border: 2px solid var(--port);
  border-radius: 50%;
  background: var(--panel);
}

/* A larger target than the dot shows. */
.vue-flow__handle::after {
  position: absolute;
  inset: -8px;
  content: '';
}

.vue-flow__handle.source {
  background: var(--port);
}

.vue-flow__handle:not(.memory) {
  --port: #a565c9;
  border-radius: 3px;
}

.vue-flow__handle:hover,
.vue-flow__handle.welcome {
  --port: var(--accent);
  box-shadow: 0 0 0 4px var(--accent-wash);
}

.vue-flow__handle.closed {
  opacity: 0.35;
}

.port-name {
  position: absolute;
  left: 50%;
  color: var(--faint);
  font-size: 9px;
  line-height: 1;
  transform: translateX(-50%);
}

.port-name.bottom {
  bottom: 11px;
}

.port-name.top {
  top: 11px;
}
</style>
