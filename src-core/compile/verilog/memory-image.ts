/** The text that `$readmemh` reads. */
export function formatImage(words: Uint32Array): string {
  const DIGITS = new TextEncoder().encode('0123456789abcdef');
  const text = new Uint8Array(9 * words.length).fill('\n'.charCodeAt(0));
  words.forEach((word, index) => {
    for (let digit = 0; digit < 8; digit++)
      text[9 * index + digit] = DIGITS[(word >>> (28 - 4 * digit)) & 15];
  });
  return new TextDecoder().decode(text);
}
