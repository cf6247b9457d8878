//! However a file was saved, it gives the clean file's result.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::support::eval;

const FILE: &str = "(* Müller *)\n{f[1] -> 12\\\n34 - ε*x,\n f[2] -> -x^-2}\ng = f[1] - 1\n";
const POINT: &str = "{x -> -2,\n ε -> 3}\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let (front, back) = text.as_bytes().split_at(9);
    let latin1 = text
        .replace('ε', "\\[Epsilon]")
        .chars()
        .map(|letter| letter as u8)
        .collect();
    vec![
        ("byte-order mark", marked.clone().into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        (
            "UTF-16LE",
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        ),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE with no mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE with no mark", utf16(text, u16::to_be_bytes)),
        (
            "UTF-32",
            marked
                .chars()
                .flat_map(|letter| u32::from(letter).to_le_bytes())
                .collect(),
        ),
        ("Latin-1 in a comment", latin1),
        ("non-breaking spaces", text.replace(' ', "\u{a0}").into()),
        (
            "arrows and minus signs",
            text.replace("->", "→").replace('-', "−").into(),
        ),
        ("minus signs in arrows", text.replace('-', "−").into()),
        ("gzip", gzip(text.as_bytes())),
        ("gzip in two members", [gzip(front), gzip(back)].concat()),
        ("gzipped UTF-16", gzip(&utf16(&marked, u16::to_le_bytes))),
    ]
}

#[test]
fn every_variant_gives_the_clean_result() {
    let clean = eval(FILE, POINT, &[]).json();
    let values: Vec<_> = clean["outputs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|output| output["re"].as_str().unwrap())
        .collect();
    assert_eq!(values, ["1240", "-0.25", "1239"]);
    for ((name, file), (_, point)) in variants(FILE).into_iter().zip(variants(POINT)) {
        assert_eq!(eval(file, point, &[]).json(), clean, "{name}");
    }
}

#[test]
fn what_cannot_be_decoded_is_refused() {
    let zipped = gzip(FILE.as_bytes());
    assert!(eval(&zipped[..zipped.len() - 9], POINT, &[]).refuses(&["damaged gzip"]));
    assert!(eval(b"x + \xb5", POINT, &[]).refuses(&[":1:5:", "save the file as UTF-8"]));
    assert!(eval(b"PK\x03\x04....", POINT, &[]).refuses(&["unpack it first"]));
    let escape = eval("x \u{1b}[2J", POINT, &[]);
    assert!(escape.refuses(&["U+001B"]) && !escape.stderr.contains('\u{1b}'));
}
