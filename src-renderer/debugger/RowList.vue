<script setup lang="ts" generic="Row">
import { computed, ref, useId, watch } from 'vue';
import { ROW_STEPS } from '../widgets/list-keys';

/** A list that is one stop for Tab, with a cursor that the arrows move. It follows `current`. */
const { rows, current = -1 } = defineProps<{
  rows: readonly Row[];
  label: string;
  current?: number;
}>();
const emit = defineEmits<{ choose: [row: Row]; key: [event: KeyboardEvent, row: Row] }>();
const id = useId();
const list = ref<HTMLElement>();
const wanted = ref(0);
const cursor = computed(() => Math.max(0, Math.min(wanted.value, rows.length - 1)));

function reveal(index: number): void {
  wanted.value = index;
  list.value?.children.item(cursor.value)?.scrollIntoView({ block: 'nearest' });
}

function onKey(event: KeyboardEvent): void {
  const row = rows.at(cursor.value);
  if (row === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
  if (Object.hasOwn(ROW_STEPS, event.key))
    reveal(Math.max(0, Math.min(rows.length - 1, cursor.value + ROW_STEPS[event.key])));
  else if (event.key === 'Enter' || event.key === ' ') emit('choose', row);
  else return emit('key', event, row);
  event.preventDefault();
}

function choose(index: number): void {
  wanted.value = index;
  emit('choose', rows[index]);
}

watch([() => current, () => rows, list], () => current >= 0 && reveal(current), { flush: 'post' });
defineExpose({
  atCursor: () => rows.at(cursor.value),
  hasFocus: () => document.activeElement === list.value,
});
</script>

<template>
  <div
    ref="list"
    class="rows pane-scroll"
    role="listbox"
    tabindex="0"
    :aria-label="label"
    :aria-activedescendant="`${id}-${cursor}`"
    @keydown="onKey"
  >
    <div
      v-for="(row, index) in rows"
      :id="`${id}-${index}`"
      :key="index"
      role="option"
      :class="{ cursor: index === cursor }"
      :aria-selected="index === current"
      @click="choose(index)"
    >
      <slot :row="row" :index="index" />
    </div>
  </div>
</template>

<style scoped>
.rows {
  scroll-padding: 44px 0;
}

.rows:focus-visible > .cursor {
  outline: 1px dashed var(--accent);
  outline-offset: -2px;
}
</style>
