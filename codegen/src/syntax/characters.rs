//! One spelling for each symbol.
//!
//! A letter may be written as itself, by its name (`\[Epsilon]`) or by its code (`\:03f5`). The spelling that is kept
//! is the name, as InputForm prints it. The contexts ``Global` `` and ``System` `` are dropped, since a symbol without
//! a context lies in one of them.

use std::borrow::Cow;

/// The names of U+03B1 to U+03C9. With `Capital` in front they name U+0391 to U+03A9.
///
/// Mathematica reads U+03B5 as `\[CurlyEpsilon]`, but it is the letter that keyboards and editors give for epsilon.
const GREEK: [&str; 25] = [
    "Alpha",
    "Beta",
    "Gamma",
    "Delta",
    "Epsilon",
    "Zeta",
    "Eta",
    "Theta",
    "Iota",
    "Kappa",
    "Lambda",
    "Mu",
    "Nu",
    "Xi",
    "Omicron",
    "Pi",
    "Rho",
    "FinalSigma",
    "Sigma",
    "Tau",
    "Upsilon",
    "Phi",
    "Chi",
    "Psi",
    "Omega",
];

/// Pairs of letters that have one name here and two in Mathematica, so that a file may use only one of each pair.
pub(super) const LOOK_ALIKES: [[char; 2]; 2] = [['\u{3b5}', '\u{3f5}'], ['\u{3c6}', '\u{3d5}']];

/// Whether the grammar takes this character as a letter. Any other stays a code, so that the spelling reads back.
fn is_letter(letter: char) -> bool {
    pest::unicode::LETTER(letter) || ('\u{f6b2}'..='\u{f74e}').contains(&letter) || letter == '$'
}

fn push_letter(spelling: &mut String, letter: char) {
    let (prefix, name) = match letter {
        '\u{3b1}'..='\u{3c9}' => ("", GREEK[letter as usize - 0x3b1]),
        '\u{391}'..='\u{3a9}' => ("Capital", GREEK[letter as usize - 0x391]),
        '\u{3f5}' => ("", "Epsilon"),
        '\u{3d5}' => ("", "Phi"),
        '\u{3d1}' => ("", "CurlyTheta"),
        '\u{b5}' => ("", "Mu"),
        '\u{2113}' => ("", "ScriptL"),
        '\u{2147}' | '\u{f74d}' => ("", "ExponentialE"),
        '\u{2148}' | '\u{f74e}' => ("", "ImaginaryI"),
        _ => return spelling.push(letter),
    };
    spelling.extend(["\\[", prefix, name, "]"]);
}

/// The spelling that is kept for the symbol written `text`.
pub(super) fn canonical(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return text.into();
    }
    let (mut rest, mut spelling) = (text, String::new());
    while let Some(letter) = rest.chars().next() {
        let code = rest
            .strip_prefix("\\:")
            .and_then(|digits| u32::from_str_radix(digits.get(..4)?, 16).ok());
        let (letter, length) = match code
            .and_then(char::from_u32)
            .filter(|&letter| is_letter(letter))
        {
            Some(letter) => (letter, "\\:0000".len()),
            None => (letter, letter.len_utf8()),
        };
        push_letter(&mut spelling, letter);
        rest = &rest[length..];
        if ["Global`", "System`"].contains(&spelling.as_str()) {
            spelling.clear();
        }
    }
    match spelling.as_str() {
        "\\[Pi]" => "Pi".into(),
        "\\[ExponentialE]" => "E".into(),
        "\\[ImaginaryI]" | "\\[ImaginaryJ]" => "I".into(),
        "\\[Infinity]" => "Infinity".into(),
        _ => spelling.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::canonical;

    #[test]
    fn a_spelling_is_its_own_spelling() {
        for (written, kept) in [
            ("\\:05b5", "\\:05b5"),
            ("\\:f74d", "E"),
            ("\\:0047lobal`x", "x"),
            ("Global`System`\\:03b5", "\\[Epsilon]"),
            ("a`Global`x", "a`Global`x"),
        ] {
            assert_eq!([canonical(written), canonical(kept)], [kept; 2]);
        }
    }
}
