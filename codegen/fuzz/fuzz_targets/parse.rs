//! Any bytes are read or refused, and every input's name stands for that input.
#![no_main]

use waj_codegen::Expressions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = match Expressions::parse("fuzz", bytes) {
        Ok(file) => file,
        Err(error) => return assert!(error.to_string().len() < 2000),
    };
    for name in file.inputs() {
        let alone = Expressions::parse("name", name.as_str()).expect("a name is an expression");
        assert_eq!(alone.inputs().len(), 1, "{name}");
    }
    if bytes.is_ascii() && !bytes.contains(&0) {
        let names = format!("{{0, {}}};\n", file.inputs().join(", "));
        if let Ok(both) = Expressions::parse("both", [names.as_bytes(), bytes].concat()) {
            assert_eq!(both.inputs().len(), file.inputs().len(), "{names}");
        }
    }
});
