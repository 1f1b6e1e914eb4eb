<script setup lang="ts">
import { computed } from 'vue';
import type { Facts } from './facts';
import FactsCard from './FactsCard.vue';
import SiteCard from './SiteCard.vue';
import type { Timeline } from './timeline';

const { timeline } = defineProps<{ timeline: Timeline; facts: Facts | undefined }>();
const run = computed(() => timeline.source.detail.value!);
</script>

<template>
  <section class="details" aria-label="Details" aria-live="polite" data-pane>
    <template v-if="facts">
      <FactsCard :facts="facts" />
      <SiteCard
        v-for="({ lane, site }, index) in facts.sites"
        :key="index"
        :run="run"
        :site="site"
        :lane="facts.sites.length > 1 ? lane : undefined"
      />
    </template>
    <p v-else class="faint hint">
      Click a lane or an event for its details and its source line.<br />
      Drag to move about, and zoom with <kbd>Ctrl</kbd> and the wheel, or <kbd>W</kbd> and
      <kbd>S</kbd>. <kbd>F1</kbd> lists the keys.
    </p>
  </section>
</template>

<style scoped>
.details {
  display: grid;
  flex: none;
  grid-auto-columns: minmax(0, 1fr);
  grid-auto-flow: column;
  gap: 20px;
  height: 124px;
  padding: 10px 16px 6px;
  overflow-y: auto;
  border-top: 1px solid var(--rule);
}

.hint {
  align-self: center;
  text-align: center;
}
</style>
