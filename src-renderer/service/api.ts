import { InputError } from '@core/common/errors';
import type {
  AnswerOf,
  Method,
  Reply,
  RequestOf,
  Transport,
  WorkbenchEvent,
} from '@core/workbench/api';

const GONE = 'The workbench service does not answer. Is "corewright serve" still running?';
const RECONNECT_MS = 1000;

/** Reaches `corewright serve`, with the token from the address that it printed. */
function httpTransport(): Transport {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  const headers = { Authorization: `Bearer ${token}` };

  async function readEvents(
    listener: (event: WorkbenchEvent) => void,
    onOpen: () => void,
  ): Promise<void> {
    const response = await fetch('/api/events', { headers });
    onOpen();
    if (!response.ok) return;
    const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
    let pending = '';
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (pending + chunk.value).split('\n');
      pending = lines.pop()!;
      for (const line of lines.filter(Boolean)) listener(JSON.parse(line) as WorkbenchEvent);
    }
  }

  // Calls wait for the event stream, so that no event that they cause is missed.
  let listening: Promise<void> = Promise.resolve();
  return {
    async call(method, request) {
      await listening;
      const body = JSON.stringify(request);
      // A small call may outlive the page, which saves the last keystroke before it closes.
      const keepalive = method === 'document.update' && body.length < 32_000;
      const response = await fetch(`/api/${method}`, {
        method: 'POST',
        headers,
        body,
        keepalive,
      }).catch(() => undefined);
      return response ? ((await response.json()) as Reply) : { error: GONE };
    },
    listen(listener) {
      listening = new Promise((resolve) => {
        const connect = (): void =>
          void readEvents(listener, resolve).catch(() => {
            resolve();
            setTimeout(connect, RECONNECT_MS);
          });
        connect();
      });
    },
  };
}

const transport: Transport = (window as { corewright?: Transport }).corewright ?? httpTransport();
const listeners: ((event: WorkbenchEvent) => void)[] = [];
transport.listen((event) => listeners.forEach((listener) => listener(event)));

/** Absent in a browser. */
export const { desktop } = transport;

export function unwrap<T>(reply: Reply<T>): T {
  if ('error' in reply) throw new InputError(reply.error);
  return reply.value;
}

export async function call<M extends Method>(
  method: M,
  request: RequestOf<M>,
): Promise<AnswerOf<M>> {
  // Vue's proxies cannot cross a process boundary.
  return unwrap(await transport.call(method, JSON.parse(JSON.stringify(request)))) as AnswerOf<M>;
}

export function onEvent<Type extends WorkbenchEvent['type']>(
  type: Type,
  listener: (event: Extract<WorkbenchEvent, { type: Type }>) => void,
): void {
  listeners.push(
    (event) => event.type === type && listener(event as Extract<WorkbenchEvent, { type: Type }>),
  );
}
