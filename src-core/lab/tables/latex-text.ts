/* Text as LaTeX that needs no package, and prints alike in the OT1 and T1 font encodings. */

/** Reads `α alpha β beta` as a table. */
function signs(pairs: string, wrap: (name: string) => string): [string, string][] {
  return [...pairs.matchAll(/(\S+)\s+(\S+)/g)].map(([, sign, name]) => [sign, wrap(name)]);
}

const GREEK = `α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta
  ι iota κ kappa λ lambda μ mu ν nu ξ xi π pi ϖ varpi ρ rho ϱ varrho σ sigma ς varsigma τ tau
  υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma
  Υ Upsilon Φ Phi Ψ Psi Ω Omega µ mu ∆ Delta`;
/** TeX has no commands for the Greek letters that look like Latin ones. */
const LOOKALIKES = 'Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O Ρ P Τ T Χ X ο o ‐ - ‑ - ⁄ / ∕ /';
const MATHS = `≤ leq ≥ geq ≦ leq ≧ geq ⩽ leq ⩾ geq ≠ neq ≈ approx ≃ simeq ≅ cong ≡ equiv ∼ sim ∝ propto
  ≪ ll ≫ gg ≺ prec ≻ succ × times ÷ div ± pm ∓ mp · cdot ⋅ cdot ∙ bullet ∘ circ ∗ ast ⋆ star ★ star
  ⊕ oplus ⊖ ominus ⊗ otimes ⊙ odot ∞ infty √ surd ∑ sum ∏ prod ∫ int ∂ partial ∇ nabla ∀ forall
  ∃ exists ¬ neg ∧ wedge ∨ vee ∩ cap ∪ cup ∈ in ∉ notin ∋ ni ⊂ subset ⊃ supset ⊆ subseteq
  ⊇ supseteq ∅ emptyset ∖ setminus ⊥ perp ⊤ top ⊢ vdash ⊨ models ∥ parallel ∣ mid ∠ angle ℓ ell
  ℏ hbar ℵ aleph ← leftarrow → rightarrow ↑ uparrow ↓ downarrow ↔ leftrightarrow ↕ updownarrow
  ⇐ Leftarrow ⇒ Rightarrow ⇑ Uparrow ⇓ Downarrow ⇔ Leftrightarrow ↦ mapsto ↗ nearrow ↘ searrow
  ⟵ longleftarrow ⟶ longrightarrow ⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil ⟨ langle ⟩ rangle ⋯ cdots
  △ triangle ◇ diamond ✓ surd ✔ surd ✗ times ✕ times`;
const TEXT = `\\ textbackslash ~ textasciitilde ^ textasciicircum < textless > textgreater | textbar
  \` textasciigrave ' textquotesingle ‘ textquoteleft ’ textquoteright “ textquotedblleft
  ” textquotedblright – textendash — textemdash … dots ° textdegree • textbullet § S ¶ P † dag ‡ ddag
  © copyright ® textregistered ™ texttrademark £ pounds € texteuro ¥ textyen ¢ textcent
  ‰ textperthousand ¡ textexclamdown ¿ textquestiondown ´ textasciiacute ¨ textasciidieresis
  ¯ textasciimacron ¦ textbrokenbar ¤ textcurrency ß ss æ ae Æ AE œ oe Œ OE ø o Ø O ł l Ł L ı i`;
const ONLY_IN_T1 = `« guillemotleft » guillemotright ‹ guilsinglleft › guilsinglright „ quotedblbase
  ‚ quotesinglbase ð dh Ð DH þ th Þ TH đ dj Đ DJ ŋ ng Ŋ NG ˛ k{}`;

const inT1 = (latex: string): string => `{\\fontencoding{T1}\\selectfont${latex}}`;

const SIGNS: ReadonlyMap<string, string> = new Map([
  ...signs(`${GREEK} ${MATHS}`, (name) => `$\\${name}$`),
  ...signs(LOOKALIKES, (letter) => `{${letter}}`),
  ...signs(TEXT, (name) => `\\${name}{}`),
  ...signs(ONLY_IN_T1, (name) => inT1(`\\${name}`)),
  ...[...'&%$#_{}'].map((sign): [string, string] => [sign, `\\${sign}`]),
  // After the end of a row or a rule, these would be read as its options.
  ['[', '{[}'],
  ['*', '{*}'],
  // Of OT1's fonts, only the typewriter's has a straight double quote.
  ['"', '\\texttt{\\char34}'],
  ['−', '$-$'],
  ['′', "$'$"],
  ['″', "$''$"],
]);

const ACCENTS: ReadonlyMap<string, string> = new Map(
  signs(
    '\u0300 ` \u0301 \' \u0302 ^ \u0303 ~ \u0304 = \u0306 u \u0307 . \u0308 " \u030a r \u030b H \u030c v \u0323 d \u0327 c \u0328 k \u0326 textcommabelow \u0331 b',
    (name) => name,
  ),
);
const BELOW = /[\u0323\u0326-\u0328\u0331]/;
const ACUTE = '\u0301';
const OGONEK = '\u0328';

function accented(letter: string): string | undefined {
  const [base, ...marks] = letter.normalize('NFD');
  const plain = /[a-z\d]/i.test(base) ? base : SIGNS.get(base);
  if (!plain || marks.length === 0 || !marks.every((mark) => ACCENTS.has(mark))) return undefined;
  // Only maths can put an accent on a Greek letter.
  if (plain.startsWith('$'))
    return marks.join('') === ACUTE ? `$\\acute{${plain.slice(1, -1)}}$` : undefined;
  // An accent above must be next to its letter, and TeX cannot stack two.
  const above = marks.filter((mark) => !BELOW.test(mark));
  if (above.length > 1) return undefined;
  const latex = [...above, ...marks.filter((mark) => BELOW.test(mark))].reduce(
    (inner, mark) => `\\${ACCENTS.get(mark)}{${inner}}`,
    /[ij]/.test(base) && above.length > 0 ? `\\${base}` : plain,
  );
  return marks.includes(OGONEK) ? inT1(latex) : latex;
}

/** One character with its accents, or nothing if plain LaTeX cannot set it. */
function latexSign(sign: string): string | undefined {
  const known = SIGNS.get(sign) ?? (/^[ -~]$/.test(sign) ? sign : accented(sign));
  if (known !== undefined) return known;
  // Such as ², ½, ℃ and full-width letters, which are made of simpler signs.
  const simpler = sign.normalize('NFKC');
  if (simpler === sign) return undefined;
  const fraction = /^(\d+)⁄(\d+)$/.exec(simpler);
  if (fraction) return `$\\frac{${fraction[1]}}{${fraction[2]}}$`;
  const parts = [...simpler].map(latexSign);
  if (parts.includes(undefined)) return undefined;
  if (/[²³¹ªº⁰-ⁿ]/.test(sign)) return `\\textsuperscript{${parts.join('')}}`;
  if (/[₀-ₜᵢ-ᵥⱼ]/.test(sign)) return `\\textsubscript{${parts.join('')}}`;
  return `{${parts.join('')}}`;
}

export function latexText(text: string): string {
  return (
    text
      .replace(/[\p{Cf}\p{Variation_Selector}]/gu, '')
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .replace(/\p{Cs}/gu, '\ufffd')
      .normalize('NFC')
      // Between letters it is an apostrophe.
      .replace(/(?<=\p{L})'(?=\p{L})/gu, '’')
      .replace(/\P{M}\p{M}*/gu, (sign) => {
        return latexSign(sign) ?? [...sign].map((part) => latexSign(part) ?? part).join('');
      })
      // Fonts would join these into dashes and low quotes.
      .replace(/-(?=-|\\texte[nm]dash)|,(?=,)/g, '$&{}')
      .replace(/[!?](?=\\textquoteleft)/g, '$&{}')
  );
}

/**
 * Lines for the characters that `latex` still has raw, such as Japanese. A LaTeX that can set them
 * does. Plain pdfLaTeX would stop at each, and with these prints its code instead.
 */
export function latexStandIns(latex: string): string[] {
  const raw = [...new Set(latex.match(/[^\0-~]/gu))];
  if (raw.length === 0) return [];
  return [
    '% Where LaTeX is not set up for one of these characters, its code is printed.',
    '\\ifdefined\\CJK\\else',
    ...raw.map((sign) => {
      const code = sign.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
      return `  \\expandafter\\providecommand\\csname u8:\\detokenize{${sign}}\\endcsname{{[U+${code}]}}`;
    }),
    '\\fi',
  ];
}
