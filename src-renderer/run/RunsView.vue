<script setup lang="ts">
import { TABLE_FORMAT_NAMES } from '@core/workbench/api';
import { call } from '../service/api';
import { useRuns } from '../stores/runs';
import ExportMenu from '../widgets/ExportMenu.vue';
import RunsTable from './RunsTable.vue';

const runs = useRuns();
</script>

<template>
  <div class="view">
    <header class="view-header"><h1>All runs</h1></header>
    <RunsTable v-slot="{ ids }" :runs="runs.list">
      <ExportMenu
        name="runs"
        :formats="TABLE_FORMAT_NAMES"
        :disabled="ids.length === 0"
        :produce="(format) => call('export.runs', { ids, format })"
      />
    </RunsTable>
  </div>
</template>
