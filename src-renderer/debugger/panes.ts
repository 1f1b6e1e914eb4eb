import { reactive } from 'vue';

/** Which tabs are open. They stay so from one session to the next. */
export const panes = reactive({
  side: 'Threads',
  below: 'Pipeline',
  values: 'Variables',
  enlarged: false,
  registers: 'Hex',
  memory: 'Words',
});
