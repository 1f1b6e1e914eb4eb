<script setup lang="ts">
import { NButton } from 'naive-ui';
import type { DocumentOf } from '@core/lab/documents/documents';
import { useProject } from '../stores/project';

defineProps<{ document: DocumentOf<'program'> }>();
const project = useProject();
</script>

<template>
  <NButton
    v-if="!document.body.elf"
    size="small"
    @click="project.go({ view: 'parallelize', document: document.id })"
  >
    Parallelize
  </NButton>
</template>
