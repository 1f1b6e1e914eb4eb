<script setup lang="ts">
import { computed } from 'vue';
import { cellText, isNumeric, type Table } from '@core/lab/tables/table';

const SHOWN_ROWS = 200;

const props = defineProps<{ table: Table }>();
const numeric = computed(() =>
  props.table.columns.map((_, column) => isNumeric(props.table, column)),
);
</script>

<template>
  <div style="overflow-x: auto" tabindex="0">
    <table class="table">
      <thead>
        <tr>
          <th
            v-for="(name, column) in table.columns"
            :key="column"
            :class="{ number: numeric[column] }"
          >
            {{ name }}
          </th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(row, index) in table.rows.slice(0, SHOWN_ROWS)" :key="index">
          <td
            v-for="(cell, column) in row"
            :key="column"
            :class="{ number: numeric[column], word: String(cell).length < 16 }"
          >
            {{ cellText(cell) }}
          </td>
        </tr>
      </tbody>
    </table>
    <p v-if="table.rows.length > SHOWN_ROWS" class="faint small">
      The first {{ SHOWN_ROWS }} of {{ table.rows.length.toLocaleString('en') }} rows. An export has
      them all.
    </p>
  </div>
</template>

<style scoped>
.word {
  white-space: nowrap;
}
</style>
