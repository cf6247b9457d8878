//! Joins the files of a small term into the text of one kernel, which goes from the gauge and the special functions to
//! the contractions. One event would spend longer passing numbers between its parts than in them.

use std::fmt::Write;

use crate::tables::{Products, Sums};

/// The names that each file defines for itself, beside its `q`s.
const OWN_NAMES: [&str; 3] = ["phase", "coefficients", "factor"];

/// The text of a term, as its files are added.
#[derive(Default)]
pub struct Whole {
    text: String,
    outputs: Vec<String>,
}

impl Whole {
    /// Adds the text of a production, whose own names get a suffix. Its outputs are its three contractions, and then the
    /// same with the functions conjugated.
    pub fn add(&mut self, text: &str, suffix: &str, products: &Products) {
        for piece in text.split_inclusive(|letter: char| !letter.is_ascii_alphanumeric()) {
            let word = piece.trim_end_matches(|letter: char| !letter.is_ascii_alphanumeric());
            let is_q = word
                .strip_prefix('q')
                .is_some_and(|number| number.parse::<u32>().is_ok());
            let suffix = if is_q || OWN_NAMES.contains(&word) {
                suffix
            } else {
                ""
            };
            self.text.extend([word, suffix, &piece[word.len()..]]);
        }
        for sign in ['+', '-'] {
            for (products, contraction) in products.0.iter().zip(1..) {
                let [re, im] = ["Re", "Im"].map(|part| {
                    let term = |[coefficient, sum]: &[usize; 2]| {
                        format!(
                            " + coefficients{suffix}[[{}]]*{part}[sums[[{}]]]",
                            coefficient + 1,
                            sum + 1
                        )
                    };
                    String::from_iter(products.iter().map(term))
                });
                self.outputs.push(format!(
                    "factor{suffix}[[{contraction}]]*((0{re}) {sign} I*(0{im}))"
                ));
            }
        }
    }

    /// The whole text, which assigns `outputs`. With no production, that is the term's only sum.
    pub fn finish(mut self, sums: &Sums) -> String {
        if self.outputs.is_empty() {
            self.outputs.push("sums[[1]]".to_owned());
        }
        let (definitions, outputs) = (sums.monomials.definitions(), self.outputs.join(",\n"));
        _ = writeln!(
            self.text,
            "{definitions}{}outputs = {{\n{outputs}\n}};",
            sums.text()
        );
        self.text
    }
}
