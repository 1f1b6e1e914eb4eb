let lastCopied: string | undefined;

/** The system's clipboard. A menu item may not read it, and so pastes what was last copied here. */
export const clipboard = {
  write(text: string | undefined, event?: ClipboardEvent): void {
    if (text === undefined) return;
    lastCopied = text;
    if (event) event.clipboardData?.setData('text/plain', text);
    else navigator.clipboard.writeText(text).catch(() => undefined);
  },

  read(event?: ClipboardEvent): string | undefined {
    return event?.clipboardData?.getData('text/plain') || lastCopied;
  },
};
