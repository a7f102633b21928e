/** Text and symbols as LaTeX that needs no package. */
import { printable } from "../../lib/errors.ts";
import type { Sign } from "./symbols.ts";

const GREEK = new Map(Object.entries({
  ...Object.fromEntries(
    ("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho varsigma sigma tau " +
      "upsilon phi chi psi omega").split(" ").map((name, i) => [String.fromCodePoint("α".codePointAt(0)! + i), name]),
  ),
  ...{ Γ: "Gamma", Δ: "Delta", Θ: "Theta", Λ: "Lambda", Ξ: "Xi", Π: "Pi", Σ: "Sigma", Φ: "Phi", Ψ: "Psi", Ω: "Omega" },
  µ: "mu",
}));

/** What LaTeX reads as a command, or sets as another sign in its default font. */
const SPECIAL = new Map(Object.entries({
  ...Object.fromEntries([..."#$%&_{}"].map((sign) => [sign, `\\${sign}`])),
  ...Object.fromEntries([..."<>|"].map((sign) => [sign, `$${sign}$`])),
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  '"': "''",
  "[": "{[}",
  "*": "{*}",
  "`": "{`}",
  "−": "$-$",
  "–": "--",
  "±": "$\\pm$",
  "×": "$\\times$",
  "ß": "\\ss{}",
  "ø": "\\o{}",
}));

/** By the combining mark. */
const ACCENTS = new Map(Object.entries({
  "\u0300": "`",
  "\u0301": "'",
  "\u0302": "^",
  "\u0303": "~",
  "\u0308": '"',
  "\u030a": "r",
  "\u030c": "v",
  "\u0327": "c",
}));

/** Any text, for text mode. Raised digits become exponents, and a sign that pdfLaTeX lacks becomes its code point. */
export function latexText(text: string): string {
  return printable(text).normalize("NFD").replace(/[⁻⁰¹²³⁴-⁹]+|[a-z]\p{M}|[^]/giu, (sign) => {
    const [first, mark] = sign, raised = sign.normalize("NFKC").replace("−", "-");
    if (/[⁻⁰¹²³⁴-⁹]/.test(first)) return `$^{${raised}}$`;
    if (mark) return ACCENTS.has(mark) ? `\\${ACCENTS.get(mark)}{${first}}` : first;
    if (GREEK.has(sign)) return `$\\${GREEK.get(sign)}$`;
    return SPECIAL.get(sign) ?? (sign <= "~" ? sign : `(U+${sign.codePointAt(0)!.toString(16).toUpperCase()})`);
  });
}

export function latexSign({ letter, subscript }: Sign): string {
  const base = GREEK.has(letter) ? `\\${GREEK.get(letter)}` : letter;
  if (!subscript) return `$${base}$`;
  // Spaces, hyphens and signs keep their meaning only in text mode.
  return /^[a-z\d,]+$/i.test(subscript)
    ? `$${base}_{\\mathrm{${subscript}}}$`
    : `$${base}_{\\mbox{\\scriptsize ${latexText(subscript)}}}$`;
}
