<script setup lang="ts">
import type { ReportContent } from '@core/lab/reports/content';
import { pictureAddress } from '@core/lab/reports/text-formats';
import DataTable from '../widgets/DataTable.vue';

defineProps<{ content: ReportContent }>();
</script>

<template>
  <article class="card page" aria-label="Preview">
    <h1>{{ content.title }}</h1>
    <p v-if="content.byline" class="faint">{{ content.byline }}</p>
    <template v-for="(item, index) in content.items" :key="index">
      <h2 v-if="item.type === 'heading'">{{ item.text }}</h2>
      <figure v-else-if="item.type === 'picture'">
        <img :src="pictureAddress(item.picture)" :alt="item.caption" />
        <figcaption class="small faint">
          <strong>{{ item.caption }}.</strong> {{ item.notes.join(' ') }}
        </figcaption>
      </figure>
      <figure v-else-if="item.type === 'table'" class="small">
        <figcaption>
          <strong>{{ item.caption }}</strong>
        </figcaption>
        <DataTable :table="item.table" />
      </figure>
      <p v-else :class="{ error: item.type === 'problem' }">{{ item.text }}</p>
    </template>
  </article>
</template>

<style scoped>
/* Paper is white in either theme. */
.page {
  --panel: #fff;
  --text: #1c2330;
  --faint: #5b6678;
  --rule: #e2e5eb;
  --bad: #b3261e;
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 12px;
  align-self: center;
  width: min(860px, 100%);
  padding: 40px 44px;
  color: var(--text);
  font-size: 14px;
}

h1 {
  font-size: 24px;
}

h2 {
  margin-top: 14px;
  font-size: 17px;
}

p {
  white-space: pre-line;
}

figure {
  margin: 4px 0;
}

img {
  display: block;
  max-width: 100%;
  max-height: 560px;
  margin: 0 auto;
}

strong {
  color: var(--text);
  font-weight: 600;
}
</style>
