const WASM_PAGE = 65_536;
/** Offsets must fit a signed word. */
const CAPACITY = 2 ** 31 - WASM_PAGE;
const ALIGNMENT = 64;

export const ARENA_PAGES: number = CAPACITY / WASM_PAGE;

/**
 * The memory that translated code can reach: registers, first-level caches and PEs' memories. It is
 * declared shared only because growing it then leaves earlier views valid. The host backs just the
 * pages that are touched.
 */
export class Arena {
  /** Absent where the host has no WebAssembly, or no address space for it. */
  readonly memory: WebAssembly.Memory | undefined = openMemory();
  private used: number = ALIGNMENT;

  /** Zeroed bytes. What the arena has no room for is ordinary memory, which `holds` tells apart. */
  allocate(size: number): Uint8Array {
    const { memory, used } = this;
    const end = used + Math.ceil(size / ALIGNMENT) * ALIGNMENT;
    if (!memory || end > CAPACITY || !grow(memory, end)) return new Uint8Array(size);
    this.used = end;
    return new Uint8Array(memory.buffer, used, size);
  }

  holds(view: ArrayBufferView): boolean {
    return !(view.buffer instanceof ArrayBuffer);
  }
}

function openMemory(): WebAssembly.Memory | undefined {
  try {
    return new WebAssembly.Memory({ initial: 16, maximum: ARENA_PAGES, shared: true });
  } catch {
    return undefined;
  }
}

function grow(memory: WebAssembly.Memory, size: number): boolean {
  const missing = Math.ceil((size - memory.buffer.byteLength) / WASM_PAGE);
  try {
    if (missing > 0) memory.grow(missing);
    return true;
  } catch {
    return false;
  }
}
