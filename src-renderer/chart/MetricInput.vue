<script setup lang="ts">
import { NAutoComplete } from 'naive-ui';
import { computed } from 'vue';

const LAST_NAME = /[\w.]*$/;
const OFFERED = 80;

/** A formula, with the name being typed completed from the runs' metrics. */
const props = defineProps<{ names: readonly string[] }>();
const formula = defineModel<string>({ required: true });

const options = computed(() => {
  const typed = LAST_NAME.exec(formula.value)![0];
  const complete = props.names.includes(formula.value);
  const matching = props.names.filter(
    (name) => complete || name.toLowerCase().includes(typed.toLowerCase()),
  );
  return matching.slice(0, OFFERED).map((name) => formula.value.replace(LAST_NAME, name));
});
</script>

<template>
  <NAutoComplete
    size="small"
    class="mono"
    placeholder="cycles"
    :get-show="() => true"
    :options="options"
    :value="formula"
    @update:value="formula = $event ?? ''"
  />
</template>
