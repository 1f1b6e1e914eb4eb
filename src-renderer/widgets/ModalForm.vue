<script setup lang="ts">
import { NButton } from 'naive-ui';
import { useSession } from '../stores/session';
import DialogBox from './DialogBox.vue';

const props = defineProps<{
  title: string;
  action: string;
  disabled?: boolean;
  wide?: boolean;
  /** The dialog stays open if this fails or gives false. */
  submit: () => Promise<boolean | void>;
}>();
const session = useSession();

function close(): void {
  session.dialog = undefined;
}

async function onSubmit(): Promise<void> {
  if (!props.disabled && (await props.submit()) !== false) close();
}
</script>

<template>
  <DialogBox :title="title" :width="wide ? 840 : 560" @close="close">
    <form class="column" @submit.prevent="onSubmit">
      <slot />
      <div class="row" style="justify-content: flex-end; margin-top: 4px">
        <NButton @click="close">Cancel</NButton>
        <NButton type="primary" attr-type="submit" :disabled="disabled">{{ action }}</NButton>
      </div>
    </form>
  </DialogBox>
</template>
