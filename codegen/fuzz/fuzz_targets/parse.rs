//! Any bytes are read or refused, and every input's name reads back as that input.
#![no_main]

use waj_codegen::Expressions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Expressions::parse("fuzz", bytes) {
        Ok(file) => {
            for name in file.inputs() {
                let alone =
                    Expressions::parse("name", name.as_str()).expect("a name is an expression");
                assert_eq!(alone.inputs(), std::slice::from_ref(name));
            }
        }
        Err(error) => assert!(error.to_string().len() < 2000),
    }
});
