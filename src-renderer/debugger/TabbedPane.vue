<script setup lang="ts">
import TabStrip from './TabStrip.vue';

defineProps<{ tabs: readonly string[]; badges?: Readonly<Record<string, number>> }>();
const chosen = defineModel<string>({ required: true });
</script>

<template>
  <section data-pane :aria-label="chosen">
    <div class="pane-bar">
      <TabStrip v-model="chosen" class="grow" :tabs="tabs" :badges="badges" />
      <slot name="tools" />
    </div>
    <slot />
  </section>
</template>
