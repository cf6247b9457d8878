//! Bytes make a file of definitions that use each other, which goes through the whole generator. Its exact check
//! compares the simplified program with the file.
#![no_main]

use std::fmt::Write;

use waj_codegen::{Domain, Effort, Generator};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&options, steps)) = bytes.split_first() else {
        return;
    };
    let mut text = String::from("t[0] = x; t[1] = y; t[2] = z; t[3] = w;\n");
    let mut outputs = vec![format!("t[{}]", 3 + steps.len() / 3)];
    for (&[operation, a, b], k) in steps.as_chunks().0.iter().zip(4..) {
        let [left, right] = [a, b].map(|back| format!("t[{}]", k - 1 - usize::from(back) % k));
        let small = i32::from(b % 16) - 6;
        let definition = match operation % 16 {
            0..3 => format!("{left} + {right}"),
            3..5 => format!("{left} - {right}"),
            5..8 => format!("{left} {right}"),
            8..10 => format!("{left}/{right}"),
            10 => format!("{left}^{small}"),
            11 => format!("{left} + {small}"),
            12 => format!("{left} ({small})/{}", 1 + b / 16),
            13 => format!("{left} + I {right}"),
            14 => format!(
                "{}[{left}]",
                ["Log", "Sqrt", "Im", "Abs"][usize::from(b % 4)]
            ),
            _ => format!("{left}^{}", 1u32 << (b % 20)),
        };
        writeln!(text, "t[{k}] = {definition};").unwrap();
        outputs.extend((operation >= 192).then(|| format!("t[{k}]")));
    }
    let directory = std::env::temp_dir().join(format!("waj-codegen-fuzz-{}", std::process::id()));
    let generator = Generator::new()
        .out_dir(&directory)
        .outputs(outputs)
        .straight_line_limit(if options & 12 == 0 { 1000 } else { 0 })
        .effort(if options & 1 == 0 {
            Effort::Fast
        } else {
            Effort::Default
        })
        .other_inputs(if options & 2 == 0 {
            Domain::Real
        } else {
            Domain::Complex
        });
    match generator.compile_text("fuzz", &text, "fuzz") {
        Ok(_) => std::fs::remove_dir_all(directory).unwrap(),
        Err(error) => assert!(
            !error.message().contains("fault in waj-codegen"),
            "{error}\n{text}"
        ),
    }
});
