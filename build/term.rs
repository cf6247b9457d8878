//! The kernels of a term, before they are simplified.

use std::path::Path;

use waj_codegen::{Assembly, Expressions, Value};
use waj_process::Quantity;

use super::Result;
use super::file::{Matrix, Production};
use super::sums::{Monomials, Products, Space, Sums};

/// The first inputs of every kernel, in order. `src/engine/gauge.rs` gives them by name.
pub const REAL: [&str; 6] = ["s12", "s13", "s14", "s23", "s24", "s34"];
pub const COMPLEX: [&str; 5] = ["ang[2,4]", "ang[3,4]", "kappa", "gluon", "quarks"];

/// The folder of each production, in the order of `Helicity::ALL`, and the helicities of its photon and its gluon.
pub const FOLDERS: [&str; 5] = ["five-pp", "five-pm", "five-mp", "five-mm", "four-p"];
const HELICITIES: [[i32; 2]; 5] = [[1, 1], [1, -1], [-1, 1], [-1, -1], [0, 1]];

fn path(folder: &str, quantity: Quantity) -> String {
    format!("expressions/amplitudes/{folder}/{quantity}.m")
}

/// The file of each production. The photon on a closed loop has none with four points.
pub fn paths(quantity: Quantity) -> impl Iterator<Item = String> {
    let count = FOLDERS.len() - usize::from(quantity.term() == waj_process::Term::TwoLoopQ);
    (FOLDERS.into_iter().take(count)).map(move |folder| path(folder, quantity))
}

/// The files of a term.
pub struct Term<'a> {
    /// Each production, and the products that make its contractions. A multiple of the tree has none.
    pub files: Vec<(Production, Products)>,
    pub sums: Sums<'a>,
}

/// The factors and the coefficients of a production. A factor is a `phase` over the probes' bracket squared, out of the gauge.
pub fn rational_functions(
    kernel: &mut Assembly,
    production: usize,
    file: &Production,
) -> Result<[Vec<Value>; 2]> {
    let gauge = Expressions::read("build/gauge.m")?;
    let names = gauge.outputs().iter().map(|output| output.name());
    let gauge = Vec::from_iter(names.zip(kernel.add(&gauge, &[])?));
    let mut phases = kernel.add(&file.rational_functions, &gauge)?;
    let (coefficients, [a, b]) = (phases.split_off(3), file.probes.legs.map(|place| place + 1));
    let ((kind, sign), h) = (
        [("ang", 1), ("sq", -1)][usize::from(file.probes.square)],
        HELICITIES[production],
    );
    let (a, b, kappa, gluon) = (a.min(b), a.max(b), h[0] - sign, -h[1]);
    let scale = format!("{sign} quarks kappa^({kappa}) gluon^({gluon})/{kind}[{a},{b}]^2");
    let scale = kernel.formula(&scale, &gauge)?;
    Ok([
        phases
            .into_iter()
            .map(|phase| kernel.dot([(phase, scale)]))
            .collect(),
        coefficients,
    ])
}

impl<'a> Term<'a> {
    pub fn read(quantity: Quantity, finite: &'a mut dyn Space) -> Result<Self> {
        let (mut files, mut sums) = (Vec::new(), Sums::new(quantity.is_bare(), finite));
        if quantity.is_ratio() {
            sums.add(&Matrix::read_ratio(Path::new(&path("ratios", quantity)))?)?;
        }
        for path in paths(quantity).filter(|_| !quantity.is_ratio()) {
            let file = Production::read_with_inputs(Path::new(&path), &REAL)?;
            let products = sums
                .add(&file.matrix)
                .map_err(|cause| format!("{path}: {cause}"))?;
            files.push((file, products));
        }
        Ok(Self { files, sums })
    }

    /// The term as one kernel, and the special functions that are its last inputs. For each production and power of ε it
    /// gives the three contractions, and the same with the functions conjugated. A multiple of the tree has only that ratio.
    pub fn whole(&self) -> Result<(Expressions, Vec<String>)> {
        let (mut kernel, mut outputs) = (Assembly::new(), Vec::new());
        let mut monomials = Monomials {
            are_inputs: false,
            all: Default::default(),
        };
        let sums = self.sums.values(&mut kernel, &mut monomials)?;
        for (production, (file, products)) in self.files.iter().enumerate() {
            let [factors, coefficients] = rational_functions(&mut kernel, production, file)?;
            for products in products.chunks(3) {
                let mut forms = [Vec::new(), Vec::new()];
                for (&factor, products) in factors.iter().zip(products) {
                    let [re, im] = [0, 1].map(|part| {
                        let pair =
                            |&[i, j]: &[usize; 2]| (coefficients[i], kernel.parts(sums[j])[part]);
                        let pairs = Vec::from_iter(products.iter().map(pair));
                        kernel.dot(pairs)
                    });
                    let values = [("factor", factor), ("re", re), ("im", im)];
                    forms[0].push(kernel.formula("factor (re + I im)", &values)?);
                    forms[1].push(kernel.formula("factor (re - I im)", &values)?);
                }
                outputs.extend(forms.concat());
            }
        }
        let outputs = if self.files.is_empty() { sums } else { outputs };
        Ok((kernel.finish([("outputs", outputs)])?, monomials.symbols()))
    }
}
