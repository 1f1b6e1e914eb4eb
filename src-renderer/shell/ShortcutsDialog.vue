<script setup lang="ts">
import { shortcutLabel } from '../commands/commands';
import { useSession } from '../stores/session';
import DialogBox from '../widgets/DialogBox.vue';
import { SHORTCUT_GROUPS } from './shortcuts';

const session = useSession();
</script>

<template>
  <DialogBox title="Keyboard shortcuts" :width="1000" @close="session.dialog = undefined">
    <div class="scroller" tabindex="0">
      <div class="groups">
        <section v-for="{ title, keys } in SHORTCUT_GROUPS" :key="title">
          <h3 class="eyebrow">{{ title }}</h3>
          <p v-for="[action, ...presses] in keys" :key="action" class="row">
            <span class="grow">{{ action }}</span>
            <kbd v-for="press in presses" :key="press">{{ shortcutLabel(press) }}</kbd>
          </p>
        </section>
      </div>
    </div>
  </DialogBox>
</template>

<style scoped>
.scroller {
  max-height: calc(100vh - 150px);
  margin: 0 -10px;
  padding: 10px 10px 0;
  overflow-y: auto;
  border-radius: 6px;
}

.groups {
  columns: 3;
  column-gap: 36px;
}

section {
  padding-bottom: 14px;
  break-inside: avoid;
}

.row {
  gap: 4px;
  margin-top: 2px;
}
</style>
