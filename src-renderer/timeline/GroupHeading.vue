<script setup lang="ts">
import { ChevronDown, ChevronRight } from '@lucide/vue';
import { computed } from 'vue';
import { stateColours } from '@core/common/palette';
import type { Group } from '@core/inspect/timeline/rows';
import { describeRun } from '@core/lab/runs';
import { isDark } from '../page/theme';
import ColourSwatch from '../widgets/ColourSwatch.vue';
import { LABEL_WIDTH, TITLE_HEIGHT, type Timeline } from './timeline';

const { timeline, group } = defineProps<{ timeline: Timeline; group: Group }>();
const isFolded = computed(() => timeline.folded.value.includes(group.key));
const colours = computed(() => stateColours(group.states, isDark.value));
const run = computed(() => timeline.sources[group.run].detail.value!);
</script>

<template>
  <div class="heading">
    <div
      v-if="timeline.hasTitle(group)"
      class="title clip"
      :style="{ lineHeight: `${TITLE_HEIGHT}px` }"
    >
      <strong>Run {{ run.id }}</strong> {{ describeRun(run) }} ·
      {{ run.totalCycles!.toLocaleString('en') }} cycles
    </div>
    <div class="row line">
      <button
        class="plain row fold"
        tabindex="-1"
        :style="{ width: `${LABEL_WIDTH}px` }"
        :title="`${isFolded ? 'Unfold' : 'Fold'} ${group.name}`"
        :aria-expanded="!isFolded"
        @mousedown.prevent
        @click="timeline.toggle(group)"
      >
        <component :is="isFolded ? ChevronRight : ChevronDown" />
        <span class="clip">{{ group.name }}</span>
        <span class="faint count">{{ group.lanes.length }}</span>
      </button>
      <ul class="legend grow faint" :aria-label="`States of ${group.name}`">
        <li v-for="state in group.occurring" :key="state">
          <ColourSwatch :colour="colours[state]" />{{ group.states[state].label }}
        </li>
      </ul>
    </div>
  </div>
</template>

<style scoped>
.heading {
  overflow: hidden;
  font-size: 12px;
}

.title {
  padding: 0 10px;
  background: var(--sunken);
}

.line {
  gap: 0;
  align-items: start;
  padding-top: 6px;
  line-height: 16px;
}

.fold {
  flex: none;
  gap: 3px;
  padding: 0 6px 0 4px;
  font-weight: 600;
}

.count {
  margin-left: 2px;
  font-weight: 400;
}

.legend {
  display: flex;
  flex-wrap: wrap;
  gap: 0 10px;
  margin: 0;
  padding: 0;
  font-size: 11px;
}

/* Arrows pass behind. */
li {
  background: color-mix(in srgb, var(--panel) 85%, transparent);
  display: flex;
  gap: 4px;
  align-items: center;
}
</style>
