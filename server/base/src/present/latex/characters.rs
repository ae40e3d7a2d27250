//! Any text as LaTeX that shows it, and can do nothing else.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use crate::present::terminal::printable;

/// Each character is followed by its name in math mode.
const IN_MATH: &str = "ε varepsilon ϵ epsilon α alpha β beta γ gamma δ delta ζ zeta η eta θ theta \
    ι iota κ kappa λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi \
    ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega → rightarrow \
    ⟶ longrightarrow ← leftarrow ↔ leftrightarrow ⇒ Rightarrow ⇔ Leftrightarrow • bullet · cdot \
    ∅ emptyset ∪ cup ∩ cap ∈ in ∋ ni ⊆ subseteq ⊣ dashv ⊢ vdash ⊥ bot ⊤ top ∣ mid ⟨ langle \
    ⟩ rangle ∧ wedge ∨ vee ¬ neg ∀ forall ∃ exists × times ÷ div ≤ leq ≥ geq ≠ neq ∗ ast \
    ς varsigma ϑ vartheta ϕ phi ϖ varpi ϱ varrho Υ Upsilon";
/// These Greek letters have no command, since they look like the Latin ones below them.
const LIKE_LATIN: [&str; 2] = ["ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo"];
/// pdfLaTeX knows the letters below this one, and these marks.
const FIRST_BEYOND_LATIN: char = 'ƀ';
const KNOWN_MARKS: &str = "‘’“”–—…";
/// These are below that letter, and yet pdfLaTeX has no form for them.
const UNKNOWN_LATIN: &str = "ĦħĸĿŀŉŦŧſ";
/// LaTeX's default font encoding lacks these.
const ONLY_IN_T1: &str = "«»ÐÞðþĄąĐđĘęĮįŊŋŲų";

pub fn escaped(text: &str) -> String {
    let (text, mut written) = (printable(text), String::new());
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            '{' | '}' | '$' | '&' | '#' | '_' | '%' => written.extend(['\\', c]),
            // After the end of a row, these would start its options.
            '[' | ']' | '*' => written.extend(['{', c, '}']),
            '\\' => written += r"\textbackslash{}",
            '^' => written += r"\textasciicircum{}",
            '~' => written += r"\textasciitilde{}",
            '<' => written += r"\textless{}",
            '>' => written += r"\textgreater{}",
            '|' => written += r"\textbar{}",
            '\'' => written += r"\textquotesingle{}",
            '`' => written += r"\textasciigrave{}",
            '"' => written += r"\texttt{\char34}",
            '\n' | '\t' => written.push(' '),
            // Two of these in a row would be set as one other sign.
            '-' | ',' if characters.peek() == Some(&c) => written.extend([c, '{', '}']),
            _ => match in_math(c) {
                Some(math) => written += &format!(r"\ensuremath{{{math}}}"),
                None => written.push(c),
            },
        }
    }
    written
}

pub(super) fn needs_t1(latex: &str) -> bool {
    latex.contains(|c| ONLY_IN_T1.contains(c))
}

/// Defines what pdfLaTeX shows for each character that it lacks. Other engines need none of that.
pub(super) fn stand_ins(latex: &str) -> impl Iterator<Item = String> {
    let is_unknown = |&c: &char| {
        (c >= FIRST_BEYOND_LATIN && !KNOWN_MARKS.contains(c)) || UNKNOWN_LATIN.contains(c)
    };
    let unknown: BTreeSet<_> = latex.chars().filter(is_unknown).map(u32::from).collect();
    unknown.into_iter().map(|code| {
        format!(
            r"\ifdefined\DeclareUnicodeCharacter\DeclareUnicodeCharacter{{{code:04X}}}{{\fbox{{\tiny {code:04X}}}}}\fi"
        )
    })
}

fn in_math(c: char) -> Option<String> {
    match c {
        _ if c.is_ascii() => None,
        '₀'..='₉' => Some(format!("{{}}_{}", c as u32 - '₀' as u32)),
        'ₖ' => Some("{}_k".to_owned()),
        '⁺' => Some("{}^+".to_owned()),
        '′' => Some("'".to_owned()),
        _ => plain_in_math(c).or_else(|| accented_in_math(c)),
    }
}

fn plain_in_math(c: char) -> Option<String> {
    let [greek, latin] = LIKE_LATIN.map(str::chars);
    if let Some((_, twin)) = greek.zip(latin).find(|it| it.0 == c) {
        return Some(format!(r"\mathrm{{{twin}}}"));
    }
    let mut words = IN_MATH.split(' ').skip_while(|word| !word.starts_with(c));
    words.nth(1).map(|name| format!("\\{name}"))
}

/// Sets a Greek letter with the accents of modern Greek.
fn accented_in_math(c: char) -> Option<String> {
    let mut parts = c.nfd();
    let base = plain_in_math(parts.next().filter(|it| !it.is_ascii())?)?;
    parts.try_fold(base, |inner, accent| match accent {
        '\u{301}' => Some(format!(r"\acute{{{inner}}}")),
        '\u{308}' => Some(format!(r"\ddot{{{inner}}}")),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_symbol_becomes_a_command() {
        assert_eq!(
            escaped(r"\input{x} ^^5c 100% --"),
            r"\textbackslash{}input\{x\} \textasciicircum{}\textasciicircum{}5c 100\% -{}-"
        );
        assert_eq!(escaped("ε₁é"), r"\ensuremath{\varepsilon}\ensuremath{{}_1}é");
        assert_eq!(escaped("ςά"), r"\ensuremath{\varsigma}\ensuremath{\acute{\alpha}}");
        assert_eq!(stand_ins(&escaped("é ε Ж Ж")).count(), 1);
    }
}
