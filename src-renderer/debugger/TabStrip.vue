<script setup lang="ts">
const { tabs, badges = {} } = defineProps<{
  tabs: readonly string[];
  badges?: Readonly<Record<string, number>>;
}>();
const chosen = defineModel<string | undefined>({ required: true });

function turn({ currentTarget }: KeyboardEvent, by: number): void {
  const index = (tabs.indexOf(chosen.value ?? '') + by + tabs.length) % tabs.length;
  chosen.value = tabs[index];
  ((currentTarget as Element).children[index] as HTMLElement).focus();
}
</script>

<template>
  <div
    class="tabs"
    role="tablist"
    @keydown.left.prevent="turn($event, -1)"
    @keydown.right.prevent="turn($event, 1)"
  >
    <button
      v-for="(tab, index) in tabs"
      :key="tab"
      class="plain"
      role="tab"
      :aria-selected="tab === chosen"
      :tabindex="tab === chosen || (index === 0 && !tabs.includes(chosen ?? '')) ? 0 : -1"
      @click="chosen = tab"
    >
      {{ tab
      }}<span v-if="Object.hasOwn(badges, tab) && badges[tab] > 0" class="badge">{{
        badges[tab]
      }}</span>
    </button>
  </div>
</template>

<style scoped>
.tabs {
  display: flex;
  gap: 2px;
  min-width: 0;
  overflow-x: auto;
  scrollbar-width: none;
}

button {
  padding: 2px 8px;
  border-radius: 6px;
  color: var(--faint);
  font-size: 12px;
  white-space: nowrap;
}

button:hover {
  background: var(--sunken);
}

button[aria-selected='true'] {
  background: var(--accent-wash);
  color: var(--accent);
  font-weight: 500;
}

.badge {
  margin-left: 5px;
  font-weight: 600;
}
</style>
