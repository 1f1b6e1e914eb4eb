<script setup lang="ts">
import { useRuns } from '../stores/runs';
import RunsTable from './RunsTable.vue';

const runs = useRuns();
</script>

<template>
  <div class="view">
    <header class="view-header"><h1>All runs</h1></header>
    <RunsTable :runs="runs.list" />
  </div>
</template>
