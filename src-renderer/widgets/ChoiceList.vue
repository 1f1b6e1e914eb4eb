<script setup lang="ts">
const props = defineProps<{ choices: readonly { name: string; title: string; help: string }[] }>();
const chosen = defineModel<string>({ required: true });

function step({ currentTarget }: KeyboardEvent, by: number): void {
  const { choices } = props;
  const at = choices.findIndex(({ name }) => name === chosen.value);
  const next = (at + by + choices.length) % choices.length;
  chosen.value = choices[next].name;
  ((currentTarget as Element).children[next] as HTMLElement).focus();
}
</script>

<template>
  <div
    class="choices card"
    role="radiogroup"
    @keydown.down.right.prevent="step($event, 1)"
    @keydown.up.left.prevent="step($event, -1)"
    @keydown.enter.prevent="($event.target as HTMLButtonElement).form?.requestSubmit()"
  >
    <button
      v-for="{ name, title, help } in choices"
      :key="name"
      type="button"
      role="radio"
      class="plain list-item"
      :class="{ current: name === chosen }"
      :tabindex="name === chosen ? 0 : -1"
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
