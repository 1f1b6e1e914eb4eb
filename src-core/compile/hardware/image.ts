import { Permission, type AddressSpace } from '../../machine/memory/address-space';

const HEADER_SIZE = 8;

const imageSize = (jsonLength: number): number => HEADER_SIZE + Math.ceil(jsonLength / 8) * 8;

/** Where the words that the linker adds to an image begin. */
export const endOfImage = (space: AddressSpace, address: number): number =>
  address + imageSize(space.peekWord(address + 4));

/** A design as an executable carries it: a word that names its kind, a length, and JSON. */
export function packImage(magic: number, design: unknown): Uint8Array {
  const json = new TextEncoder().encode(JSON.stringify(design));
  const image = new Uint8Array(imageSize(json.length));
  image.set(new Uint8Array(Uint32Array.of(magic, json.length).buffer));
  image.set(json, HEADER_SIZE);
  return image;
}

/** Nothing, unless a design of that kind lies at the address. */
export function unpackImage<T>(magic: number, space: AddressSpace, address: number): T | undefined {
  if (space.peekWord(address) !== magic) return undefined;
  const length = space.peekWord(address + 4);
  if (!space.allowsRange(address + HEADER_SIZE, length, Permission.Read)) return undefined;
  try {
    return JSON.parse(new TextDecoder().decode(space.peek(address + HEADER_SIZE, length))) as T;
  } catch {
    return undefined;
  }
}
