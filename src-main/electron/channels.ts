export const CHANNELS = {
  call: 'corewright:call',
  event: 'corewright:event',
  desktop: 'corewright:desktop',
} as const;
