<script setup lang="ts">
import { computed, ref } from 'vue';
import { fullNumber } from '@core/common/figure';
import type { PartTable } from '@core/inspect/debugger/protocol/answers';
import { cellText, isNumeric } from '@core/lab/tables/table';
import { markChanges } from './table-changes';

const PAGE = 64;

const { table, before, changedOnly } = defineProps<{
  table: PartTable;
  before?: PartTable;
  changedOnly: boolean;
}>();
const limit = ref(PAGE);
const marked = computed(() => markChanges(table.rows, before?.rows));
const changed = computed(() => marked.value.filter((row) => row.changed.includes(true)));
const rows = computed(() => (changedOnly ? changed : marked).value);
const numeric = computed(() => table.columns.map((_, column) => isNumeric(table, column)));

const summary = computed(() => {
  const fewer = (before?.matching ?? 0) - table.matching;
  return [
    table.matching === 0 ? 'empty' : table.matching > 1 && `${fullNumber(table.matching)} rows`,
    changed.value.length > 0 && `${fullNumber(changed.value.length)} new or changed`,
    fewer > 0 && `${fullNumber(fewer)} fewer than at the last stop`,
  ]
    .filter(Boolean)
    .join(' · ');
});
</script>

<template>
  <section :aria-label="table.title">
    <h3 class="small">
      {{ table.title }} <span class="faint">{{ summary }}</span>
    </h3>
    <table v-if="rows.length > 0" class="mono">
      <thead>
        <tr>
          <th
            v-for="(name, column) in table.columns"
            :key="column"
            class="faint"
            :class="{ number: numeric[column] }"
          >
            {{ name }}
          </th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(row, index) in rows.slice(0, limit)" :key="index">
          <td
            v-for="(cell, column) in row.cells"
            :key="column"
            :class="{ number: numeric[column], changed: row.changed[column] }"
          >
            {{ cellText(cell) }}
          </td>
        </tr>
      </tbody>
    </table>
    <button v-if="rows.length > limit" class="plain small more" @click="limit *= 4">
      Show more of the {{ fullNumber(rows.length) }} rows
    </button>
    <p v-else-if="table.matching > table.rows.length" class="faint small">
      Only the first {{ fullNumber(table.rows.length) }} rows are read. The filter finds the others.
    </p>
  </section>
</template>

<style scoped>
section {
  padding: 6px 10px 2px;
}

h3 {
  font-weight: 600;
}

h3 span {
  margin-left: 6px;
  font-weight: 400;
}

table {
  border-spacing: 0;
  font-size: 11.5px;
  line-height: 18px;
  white-space: nowrap;
}

th {
  position: sticky;
  top: 0;
  border-bottom: 1px solid var(--rule);
  background: var(--panel);
  font: 11px/18px var(--sans);
}

th,
td {
  padding: 0 7px;
  text-align: left;
}

td.changed {
  border-radius: 0 !important;
}

.number {
  text-align: right;
}

.more {
  color: var(--accent);
}
</style>
