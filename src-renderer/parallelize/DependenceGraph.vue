<script setup lang="ts">
import { computed } from 'vue';
import type {
  BlockReport,
  DependenceReport,
  StatementReport,
} from '@core/compile/parallelize/request';
import { layOutGraph, NODE, threadColour } from './graph-layout';

const props = defineProps<{ block: BlockReport; chosen?: string }>();
const emit = defineEmits<{ pick: [statement: StatementReport] }>();
const layout = computed(() => layOutGraph(props.block));

const describe = ({ from, to, kind, variable, distance }: DependenceReport): string =>
  `${from} to ${to}: ${kind} dependence on ${variable}${distance ? ', between iterations' : ''}`;
</script>

<template>
  <section aria-label="Dependence graph">
    <header class="row small faint">
      <span class="eyebrow grow clip">Dependence graph</span>
      <span v-for="kind in ['true', 'anti', 'output']" :key="kind" class="row key">
        <svg width="20" height="4"><path class="edge" :class="kind" d="M0,2 H20" /></svg>{{ kind }}
      </span>
    </header>
    <div class="scroller">
      <svg :width="layout.width" :height="layout.height">
        <marker
          id="dependence-arrow"
          viewBox="0 0 6 6"
          refX="6"
          refY="3"
          markerWidth="5"
          markerHeight="5"
          orient="auto"
        >
          <path d="M0,0 L6,3 L0,6 z" fill="var(--faint)" />
        </marker>
        <path
          v-for="({ dependence, path }, index) in layout.edges"
          :key="index"
          class="edge"
          :class="[
            dependence.kind,
            { lit: chosen === dependence.from || chosen === dependence.to },
          ]"
          :d="path"
          marker-end="url(#dependence-arrow)"
        >
          <title>{{ describe(dependence) }}</title>
        </path>
        <g
          v-for="{ statement, x, y } in layout.nodes"
          :key="statement.label"
          role="button"
          tabindex="0"
          :aria-label="statement.label"
          :transform="`translate(${x} ${y})`"
          @click="emit('pick', statement)"
          @keydown.enter.space.prevent="emit('pick', statement)"
        >
          <title>{{ statement.text }}</title>
          <rect v-bind="NODE" rx="6" fill="var(--panel)" />
          <rect
            v-bind="NODE"
            rx="6"
            :fill="threadColour(statement.threads)"
            fill-opacity="0.22"
            :stroke="threadColour(statement.threads)"
            :stroke-width="chosen === statement.label ? 2.5 : 1"
          />
          <text :x="NODE.width / 2" y="15">{{ statement.label }}</text>
        </g>
      </svg>
    </div>
  </section>
</template>

<style scoped>
.key {
  gap: 4px;
}

.scroller {
  overflow-x: auto;
}

.edge {
  fill: none;
  stroke: var(--faint);
  stroke-width: 1.2;
  opacity: 0.65;
}

.anti {
  stroke: var(--warn);
  stroke-dasharray: 4 3;
}

.output {
  stroke: var(--bad);
  stroke-dasharray: 1.5 2.5;
}

.lit {
  opacity: 1;
}

g {
  cursor: pointer;
}

text {
  fill: var(--text);
  font-size: 11px;
  text-anchor: middle;
}
</style>
