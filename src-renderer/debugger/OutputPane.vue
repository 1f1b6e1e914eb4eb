<script setup lang="ts">
import { ref, watch } from 'vue';
import type { DebugView } from '@core/inspect/debugger/protocol/answers';

const { view } = defineProps<{ view: DebugView }>();
const box = ref<HTMLElement>();

watch(
  [() => view.stdout + view.stderr, box],
  () => box.value?.scrollTo(0, box.value.scrollHeight),
  { flush: 'post' },
);
</script>

<template>
  <div
    ref="box"
    class="pane-scroll"
    tabindex="0"
    aria-label="Printed so far"
    style="padding: 8px 12px"
  >
    <pre v-if="view.stdout">{{ view.stdout }}</pre>
    <pre v-if="view.stderr" class="warning" title="Standard error">{{ view.stderr }}</pre>
    <pre v-if="!view.stdout && !view.stderr" class="faint">
Nothing has been printed by this cycle.</pre>
  </div>
</template>
