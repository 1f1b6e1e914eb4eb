import type { Recording } from './recording';

/* A browser reaches the service by JSON alone, so a recording's arrays travel as Base64. */

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint8Array } as const;

interface PackedArray {
  array: keyof typeof ARRAYS;
  base64: string;
}

export function packRecording(
  recording: Recording,
  toBase64: (bytes: Uint8Array) => string,
): string {
  return JSON.stringify(recording, (_key, value: unknown) =>
    ArrayBuffer.isView(value)
      ? {
          array: value.constructor.name,
          base64: toBase64(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)),
        }
      : value,
  );
}

/** `fromBase64` must give bytes that fill a buffer of their own. */
export function unpackRecording(text: string, fromBase64: (text: string) => Uint8Array): Recording {
  const revive = (_key: string, value: unknown): unknown => {
    if (typeof value !== 'object' || value === null || !('base64' in value)) return value;
    const { array, base64 } = value as PackedArray;
    return typeof base64 === 'string'
      ? new ARRAYS[array](fromBase64(base64).buffer as ArrayBuffer)
      : value;
  };
  return JSON.parse(text, revive) as Recording;
}
