<script setup lang="ts">
import type { Figure } from '@core/common/figure';
import FigureCanvas from './FigureCanvas.vue';

defineProps<{ figure: Figure; patterns?: boolean }>();
</script>

<template>
  <section class="card" :aria-label="figure.title">
    <header class="row">
      <h2 class="grow">{{ figure.title }}</h2>
      <slot />
    </header>
    <FigureCanvas :figure="figure" :patterns="patterns" />
  </section>
</template>
