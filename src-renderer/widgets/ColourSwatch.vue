<script setup lang="ts">
defineProps<{ colour: string }>();
</script>

<template>
  <span class="swatch" :style="{ background: colour }" />
</template>

<style scoped>
.swatch {
  display: inline-block;
  flex: none;
  width: 10px;
  height: 10px;
  border-radius: 2px;
  box-shadow: inset 0 0 0 1px rgb(128 140 160 / 30%);
}
</style>
