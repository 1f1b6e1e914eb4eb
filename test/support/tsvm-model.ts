/** The logical TSVM as the papers define it, written apart from the simulator's. */

export const [WRITE, READ, PEEK, PRELOAD, RESET, ENTER, DECLARE, PAUSE, YIELD] = Array(9).keys();
export const LOCAL = 0x80000000;

export const initialState = (threads) => ({
  /** By `task.thread.variable`. */
  variables: {},
  threads: Array.from({ length: threads }, () => ({ task: 0, thread: 1, waitsOn: null })),
});

/** The state after a thread's step and the value that it returns, or nothing if it is blocked. */
export function step(before, id, { operation, tag = 0, value = 0, reads = 0, waits }, capacity) {
  const self = { ...before.threads[id] };
  if (self.waitsOn) return undefined;
  const variables = { ...before.variables };
  const [thread, variable] = tag >= LOCAL ? [self.thread, tag - LOCAL] : [0, tag];
  const key = `${self.task}.${thread}.${variable}`;
  const entry = variables[key];
  let result = 0;
  if (operation === WRITE || operation === DECLARE) {
    if (entry ? entry.reads > 0 : Object.keys(variables).length >= capacity) return undefined;
    const permanent = operation === DECLARE || Boolean(entry?.permanent);
    variables[key] = { value, reads, waits, permanent };
  } else if (operation === READ) {
    if (!entry?.reads) return undefined;
    result = entry.value;
    variables[key] = { ...entry, reads: entry.reads - 1 };
    if (entry.waits) self.waitsOn = key;
    if (entry.reads === 1 && !entry.permanent) delete variables[key];
  } else if (operation === PEEK) {
    result = entry?.value ?? 0;
  } else if (operation === RESET) {
    for (const other of Object.keys(variables)) {
      const ids = other.split('.').map(Number);
      const sameThread = value >= LOCAL || ids[1] === thread;
      if (ids[0] === self.task && sameThread && (ids[2] | value) === (variable | value))
        delete variables[other];
    }
  } else if (operation === ENTER) {
    Object.assign(self, { task: value >> 8, thread: value & 255 });
  }
  const threads = before.threads
    .with(id, self)
    .map((each) => (variables[each.waitsOn]?.reads ? each : { ...each, waitsOn: null }));
  return { state: { variables, threads }, result };
}

/**
 * Whether some order of the steps explains a run: it gives the logged values, keeps to the logged
 * times, and leaves every thread that did not finish blocked.
 */
export function allows(scripts, logs, capacity) {
  const seen = new Set();
  const search = (state, taken) => {
    const name = JSON.stringify([taken, Object.entries(state.variables).sort(), state.threads]);
    if (seen.has(name)) return false;
    seen.add(name);
    const completed = taken.map((count, id) => count - (state.threads[id].waitsOn ? 1 : 0));
    if (completed.some((count, id) => count > logs[id].done)) return false;
    const deadline = Math.min(
      ...completed.map((count, id) =>
        count < logs[id].done ? logs[id].steps[count].end : Infinity,
      ),
    );
    const moves = scripts.map((script, id) =>
      taken[id] < script.length ? step(state, id, script[taken[id]], capacity) : undefined,
    );
    if (deadline === Infinity && !moves.some(Boolean)) return true;
    return moves.some((move, id) => {
      const logged = logs[id].steps[taken[id]];
      if (!move || logged.start > deadline) return false;
      if (taken[id] < logs[id].done && logged.value !== move.result) return false;
      return search(move.state, taken.with(id, taken[id] + 1));
    });
  };
  return search(
    initialState(scripts.length),
    scripts.map(() => 0),
  );
}
