<script setup lang="ts">
defineProps<{ label: string; help?: string; error?: string; inline?: boolean }>();
</script>

<template>
  <div class="field" :class="{ inline }" role="group" :aria-label="label">
    <!-- A name such as memory.latency may break after its dot. -->
    <span class="label"
      ><template v-for="(part, at) in label.split(/(?<=\.)/)" :key="at">{{ part }}<wbr /></template
    ></span>
    <slot />
    <span v-if="error" class="small error" role="alert">{{ error }}</span>
    <span v-else-if="help" class="small faint">{{ help }}</span>
  </div>
</template>

<style scoped>
.field {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 3px;
  align-content: start;
}

.inline {
  grid-template-columns: 76px minmax(0, 1fr);
  gap: 8px;
  align-items: center;
}

.label {
  font-weight: 500;
  overflow-wrap: anywhere;
}

.inline > .label {
  line-height: 1.15;
}

.small {
  line-height: 1.4;
}
</style>
