<script setup lang="ts">
import type { ComponentDefinition } from '@core/machine/engine/component';
import { groupColour } from '@core/machine/system/group-colours';

defineProps<{ definition: ComponentDefinition }>();
</script>

<template>
  <svg
    class="icon"
    viewBox="-5 -5 34 34"
    aria-hidden="true"
    :style="{ background: groupColour(definition) }"
  >
    <path :d="definition.icon" />
  </svg>
</template>

<style scoped>
.icon {
  flex: none;
  width: 28px;
  height: 28px;
  border-radius: 7px;
  fill: none;
  stroke: #fff;
  stroke-width: 1.8;
  stroke-linecap: round;
  stroke-linejoin: round;
}
</style>
