<script setup lang="ts">
defineProps<{ choices: readonly { name: string; title: string; help: string }[] }>();
const chosen = defineModel<string>({ required: true });
</script>

<template>
  <div class="choices card" role="radiogroup">
    <button
      v-for="{ name, title, help } in choices"
      :key="name"
      type="button"
      role="radio"
      class="plain list-item"
      :class="{ current: name === chosen }"
      :aria-checked="name === chosen"
      @click="chosen = name"
    >
      <strong>{{ title }}</strong>
      <span class="faint small">{{ help }}</span>
    </button>
  </div>
</template>

<style scoped>
.choices {
  max-height: 60vh;
  padding: 6px;
  overflow-y: auto;
}

.list-item {
  display: grid;
  gap: 0;
}

strong {
  font-weight: 600;
}

span {
  font-weight: 400;
}
</style>
