<script setup lang="ts">
import { ChevronLeft, ChevronRight } from '@lucide/vue';
import { NCheckbox } from 'naive-ui';
import { computed } from 'vue';
import { compactNumber } from '@core/common/figure';
import { EVENT_LOOKS } from '@core/common/palette';
import IconButton from '../widgets/IconButton.vue';
import EventSign from './EventSign.vue';
import type { Timeline } from './timeline';

const { timeline } = defineProps<{ timeline: Timeline }>();
const { kind, onlyKind } = timeline;
const noun = computed(() => EVENT_LOOKS[kind.value!].label.toLowerCase());
</script>

<template>
  <div v-if="kind" class="row tools small" data-pane>
    <div class="row kinds" role="radiogroup" aria-label="Kind of event">
      <label v-for="each in timeline.kinds" :key="each" class="row kind">
        <input v-model="kind" type="radio" name="kind" :value="each" />
        <EventSign :kind="each" />{{ EVENT_LOOKS[each].plural }}
        <span class="faint">{{ compactNumber(timeline.countOf(each)) }}</span>
      </label>
    </div>
    <div class="row" style="gap: 0">
      <IconButton
        :label="`Previous ${noun} (P)`"
        :icon="ChevronLeft"
        @click="timeline.stepEvent(-1)"
      />
      <IconButton :label="`Next ${noun} (N)`" :icon="ChevronRight" @click="timeline.stepEvent(1)" />
    </div>
    <NCheckbox
      v-if="timeline.kinds.length > 1"
      v-model:checked="onlyKind"
      size="small"
      label="Hide others"
    />
  </div>
</template>

<style scoped>
.tools {
  flex: none;
  flex-wrap: wrap;
  gap: 4px 6px;
  padding: 6px 8px;
  border-bottom: 1px solid var(--rule);
}

.kinds {
  flex-wrap: wrap;
  gap: 2px;
}

.kind {
  position: relative;
  gap: 5px;
  padding: 3px 7px;
  border-radius: 6px;
  cursor: pointer;
}

.kind:hover {
  background: var(--sunken);
}

.kind:has(:checked) {
  background: var(--accent-wash);
  color: var(--accent);
}

input {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  margin: 0;
  border-radius: 6px;
  appearance: none;
  cursor: pointer;
}
</style>
