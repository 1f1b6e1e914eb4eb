/**
 * The network of docs/network.md as plain registers. In every cycle, all next values are computed
 * from the present ones, as in synchronous hardware. It shares no code with the simulator.
 *
 * Takes sends as `{ source, target, words, issuedAt }`, and returns their latencies.
 */
export function referenceLatencies(sizes, rootPes, settings, sends) {
  const { duplex = 'full', busWidth = 8, priority = 'rotating' } = settings;
  const half = duplex === 'half';
  const [wordBeats, addressBeats] = [32 / busWidth, Math.ceil(8 / busWidth)];
  const newSwitch = (ports, uplink, route) => ({
    uplink,
    route,
    inputs: Array.from({ length: ports }, (_, port) => ({ port, send: null, connected: false })),
    pointers: new Array(ports).fill(0),
    leadsTo: [],
  });
  const homes = [
    ...sizes.flatMap((size, cluster) =>
      Array.from({ length: size }, (_, local) => [cluster, local]),
    ),
    ...Array.from({ length: rootPes }, (_, index) => [sizes.length + index]),
  ];
  const root = newSwitch(sizes.length + rootPes, -1, (target) => homes[target][0]);
  const leaves = sizes.map((size, cluster) => {
    const leaf = newSwitch(size + 1, size, (target) =>
      homes[target][0] === cluster ? homes[target][1] : size,
    );
    leaf.leadsTo[size] = root.inputs[cluster];
    root.leadsTo[cluster] = leaf.inputs[size];
    return leaf;
  });
  const pes = homes.map(([cluster, local], id) => {
    const [parent, port] = local === undefined ? [root, cluster] : [leaves[cluster], local];
    const queue = sends
      .filter(({ source }) => source === id)
      .sort((a, b) => a.issuedAt - b.issuedAt);
    const pe = { queue, link: parent.inputs[port], inlet: { send: null }, tx: 'idle', rx: 'idle' };
    parent.leadsTo[port] = pe.inlet;
    return pe;
  });
  const switches = [root, ...leaves];
  const latencies = new Map();

  for (let cycle = 0; latencies.size < sends.length; cycle++) {
    if (cycle > 1e6) throw new Error('The reference network is stuck.');
    const edge = [];
    const set = (register, values) => edge.push([register, values]);
    const raise = (inlet, send) => set(inlet, { send, beats: 1, answered: false });

    for (const { inputs, pointers, uplink, route, leadsTo } of switches) {
      const outputOf = (input) => route(input.send.target);
      const from = (start) => inputs.map((_, step) => inputs[(start + step) % inputs.length]);
      const asks = (input) => input.send && !input.connected && input.beats >= addressBeats;
      const connected = inputs.filter((input) => input.connected);
      const point = (arbiter, port) =>
        priority === 'rotating' && set(pointers, { [arbiter]: port });
      const grant = (input) => {
        set(input, { connected: true });
        raise(leadsTo[outputOf(input)], input.send);
      };
      for (const input of inputs.filter(({ send }) => send)) set(input, { beats: input.beats + 1 });
      if (!half) {
        for (const { port } of inputs) {
          const winner = from(pointers[port]).find(
            (input) => asks(input) && outputOf(input) === port,
          );
          if (!winner || connected.some((input) => outputOf(input) === port)) continue;
          grant(winner);
          point(port, winner.port + 1);
        }
        continue;
      }
      const portsOf = (input) => [input.port, outputOf(input)];
      const taken = connected.flatMap(portsOf);
      if (uplink >= 0 && asks(inputs[uplink])) {
        const local = connected.filter((input) => outputOf(input) !== uplink).flatMap(portsOf);
        if (!local.includes(outputOf(inputs[uplink]))) grant(inputs[uplink]);
        taken.push(...portsOf(inputs[uplink]));
      }
      from(pointers[0])
        .filter((input) => asks(input) && input.port !== uplink)
        .forEach((input, rank) => {
          const free = !portsOf(input).some((port) => taken.includes(port));
          if (free) grant(input);
          if (free || rank === 0) taken.push(...portsOf(input));
          if (rank === 0) point(0, input.port + (free ? 1 : 0));
        });
    }

    for (const pe of pes) {
      const [send] = pe.queue;
      const ready = send && cycle >= send.issuedAt + 3;
      const called = pe.inlet.send && !pe.inlet.answered;
      const accepts = pe.rx === 'idle' && called && !(half && ready && !pe.requested);
      if (accepts) {
        set(pe, { rx: 'ask', incoming: pe.inlet.send });
        set(pe.inlet, { answered: true });
      }
      const caller = pe.incoming && pes[pe.incoming.source];
      const following = { ask: 'ack', store: 'flag', flag: 'idle' }[pe.rx];
      if (following) set(pe, { rx: following });
      if (pe.rx === 'ack' && caller.tx === 'val') set(pe, { rx: 'data' });
      if (pe.rx === 'data' && caller.tx !== 'val') set(pe, { rx: 'store' });
      // The flag check is the next cycle, and the last.
      if (pe.rx === 'flag') latencies.set(pe.incoming, cycle + 2 - pe.incoming.issuedAt);
      if (half && pe.tx === 'val' && pe.rx !== 'idle') throw new Error('A link is used both ways.');

      if (half && accepts && pe.tx !== 'end') {
        set(pe, { tx: 'idle' });
      } else if (pe.tx === 'idle') {
        if (ready && !(half && pe.rx !== 'idle')) set(pe, { tx: 'load' });
      } else if (pe.tx === 'load') {
        set(pe, { tx: 'request' });
      } else if (pe.tx === 'request') {
        if (!pe.requested) raise(pe.link, send);
        set(pe, { tx: 'await', requested: true });
      } else if (pe.tx === 'await') {
        const { rx, incoming } = pes[send.target];
        if (rx === 'ack' && incoming === send)
          set(pe, { tx: 'val', left: (2 + send.words) * wordBeats });
      } else if (pe.tx === 'val') {
        set(pe, { tx: pe.left === 1 ? 'end' : 'val', left: pe.left - 1 });
      } else {
        const circuit = switches
          .flatMap(({ inputs }) => inputs)
          .filter((input) => input.send === send);
        for (const input of circuit) set(input, { send: null, connected: false });
        set(pe, { tx: 'idle', requested: false, queue: pe.queue.slice(1) });
      }
    }
    for (const [register, values] of edge) Object.assign(register, values);
  }
  return sends.map((send) => latencies.get(send));
}
