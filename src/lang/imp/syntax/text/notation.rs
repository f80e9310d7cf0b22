//! Mathematics as plain text or as LaTeX, from one set of templates.

use unicode_normalization::UnicodeNormalization;

use crate::store::Name;

/// How [`denote`](crate::imp::denote) writes its formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// Unicode text, for a terminal.
    Text,
    /// An `align*` environment, which needs the package `amsmath`.
    Latex,
}

/// What a template writes, then that as text and as LaTeX. One that begins another comes after it.
const MARKS: &[[&str; 3]] = &[
    ["~", " ", r"\ "],
    ["_⊥", "⊥", r"_{\bot}"],
    ["_∗", "∗", "_{*}"],
    ["σ₀", "σ₀", r"\sigma_{0}"],
    ["†", "†", r"_{\dagger}"],
    ["ι_term", "ι_term", r"\iota_{\mathrm{term}}"],
    ["ι_abort", "ι_abort", r"\iota_{\mathrm{abort}}"],
    ["ι_out", "ι_out", r"\iota_{\mathrm{out}}"],
    ["ι_in", "ι_in", r"\iota_{\mathrm{in}}"],
    ["⟦", "⟦", r"[\!["],
    ["⟧", "⟧", r"]\!]"],
    ["rem", "rem", r"\mathbin{\mathbf{rem}}"],
    ["⏎", "\n    ", "\\\\\n  &\\quad "],
    ["≝", "=", "&="],
];

/// The symbols that LaTeX writes as commands.
const COMMANDS: &[(char, &str)] = &[
    ('σ', r"\sigma "),
    ('ρ', r"\rho "),
    ('Φ', r"\Phi "),
    ('◁', r"\triangleleft "),
    ('λ', r"\lambda "),
    ('′', "'"),
    ('⊥', r"\bot "),
    ('∘', r"\circ "),
    ('|', r"\mid "),
    ('{', r"\{"),
    ('}', r"\}"),
    ('⟨', r"\langle "),
    ('⟩', r"\rangle "),
    ('∪', r"\cup "),
    ('∈', r"\in "),
    ('−', "-"),
    ('×', r"\times "),
    ('÷', r"\div "),
    ('≠', r"\neq "),
    ('≤', r"\leq "),
    ('≥', r"\geq "),
    ('¬', r"\neg "),
    ('∧', r"\wedge "),
    ('∨', r"\vee "),
    ('⇒', r"\Rightarrow "),
    ('⇔', r"\Leftrightarrow "),
    ('∀', r"\forall "),
    ('∃', r"\exists "),
];

/// The Greek letters that have a command, each before its name.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota \
    κkappa λlambda μmu µmu νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega \
    ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ℓell";

/// The combining accents that have a command, each before it.
const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30a}r \
    \u{30b}H \u{30c}v \u{327}c";

/// A character of a name, in ASCII that LaTeX sets with no further package. One that its fonts
/// lack is written as its code point.
fn in_latex(c: char) -> String {
    let find = |table: &'static str, c| table.split(' ').find_map(|row| row.strip_prefix(c));
    let accented = || match *Vec::from_iter([c].into_iter().nfd()) {
        [letter, mark] if letter.is_ascii() => {
            Some(format!(r"\{}{{{letter}}}", find(ACCENTS, mark)?))
        }
        _ => None,
    };
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '^' | '~' => format!(r"\{c}{{}}"),
        '\'' | '′' => "$'$".into(),
        ' '..='~' => c.into(),
        '₀'..='₉' => format!(r"\textsubscript{{{}}}", u32::from(c) - u32::from('₀')),
        'ß' => r"\ss{}".into(),
        _ => (find(GREEK, c).map(|name| format!(r"$\{name}$")).or_else(accented))
            .unwrap_or_else(|| format!("[U+{:04X}]", u32::from(c))),
    }
}

impl Notation {
    /// The template in this notation, with the next of `parts` for each `§`.
    pub(crate) fn fill(self, template: &str, parts: &[&str]) -> String {
        let (mut formula, mut rest, mut parts) = (String::new(), template, parts.iter());
        while let Some(c) = rest.chars().next() {
            let word = &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()];
            let mark = MARKS.iter().find(|[mark, ..]| rest.starts_with(mark));
            let command = COMMANDS.iter().find(|&&(symbol, _)| symbol == c);
            let mut length = c.len_utf8();
            match (self, mark, command) {
                _ if c == '§' => formula.extend(parts.next().copied()),
                (_, Some(&[mark, text, latex]), _) => {
                    formula += if self == Self::Text { text } else { latex };
                    length = mark.len();
                }
                (Self::Latex, _, Some((_, command))) => formula += command,
                (Self::Latex, ..) if word.len() > 1 => {
                    formula += &format!(r"\mathbf{{{word}}}");
                    length = word.len();
                }
                _ => formula.push(c),
            }
            rest = &rest[length..];
        }
        formula
    }

    /// A name from the program, which stays text whatever it holds.
    pub(crate) fn name(self, name: &Name) -> String {
        match self {
            Self::Text => name.to_string(),
            Self::Latex => {
                format!(r"\textsf{{{}}}", String::from_iter(name.as_str().chars().map(in_latex)))
            }
        }
    }

    /// A letter with a number below it.
    pub(crate) fn indexed(self, letter: char, index: usize) -> String {
        let below = |digit: u8| char::from_u32(u32::from('₀') + u32::from(digit - b'0'));
        match self {
            Self::Text => {
                [letter].into_iter().chain(index.to_string().bytes().flat_map(below)).collect()
            }
            Self::Latex => format!("{{{letter}_{{{index}}}}}"),
        }
    }

    /// The page: an equation, then those that define its parts.
    pub(crate) fn page(self, main: &str, definitions: &[String]) -> String {
        match (self, definitions.is_empty()) {
            (Self::Text, true) => format!("{main}\n"),
            (Self::Text, false) => format!("{main}\nwhere\n  {}\n", definitions.join("\n  ")),
            (Self::Latex, true) => format!("\\begin{{align*}}\n{main}\n\\end{{align*}}\n"),
            (Self::Latex, false) => format!(
                "\\begin{{align*}}\n{main} \\\\\n\\intertext{{where}}\n{}\n\\end{{align*}}\n",
                definitions.join(" \\\\\n")
            ),
        }
    }
}
