<script setup lang="ts">
import ColourSwatch from '../widgets/ColourSwatch.vue';
import EventSign from './EventSign.vue';
import type { Facts } from './facts';

defineProps<{ facts: Facts }>();
</script>

<template>
  <div class="facts small">
    <h2 class="row" style="gap: 6px">
      <EventSign v-if="facts.kind" :kind="facts.kind" />
      <ColourSwatch v-else-if="facts.colour" :colour="facts.colour" />
      {{ facts.title }}
    </h2>
    <p class="faint">{{ facts.when }}</p>
    <p v-if="facts.text">{{ facts.text }}</p>
    <p v-if="facts.address">
      <span class="faint">Address </span><span class="mono">{{ facts.address }}</span>
    </p>
    <div v-if="facts.shares" class="shares">
      <span
        v-for="{ label, colour, share } in facts.shares"
        :key="label"
        class="row"
        style="gap: 6px"
      >
        <ColourSwatch :colour="colour" /><span class="grow clip">{{ label }}</span>
        <span class="faint">{{ share }}</span>
      </span>
    </div>
    <slot />
  </div>
</template>

<style scoped>
.facts {
  font-variant-numeric: tabular-nums;
  overflow-wrap: anywhere;
}

h2 {
  font-size: 13px;
}

.shares {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(200px, 1fr));
  gap: 0 24px;
  min-width: 220px;
  margin-top: 2px;
}
</style>
