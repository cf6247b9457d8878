//! Finds the amplitude files, and writes `formulas.rs` for `src/engine/formulas.rs` to include.
//!
//! The generator makes a kernel of each file's phases and rational coefficients. The monomials and
//! the matrix become tables. `sizes.md` says how large each came out.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use waj_codegen::{Domain, Expressions, Generator};

use crate::tables::{Matrix, Monomials, integers};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The version of `docs/expressions.md` that this reads.
const FORMAT_VERSION: i64 = 1;

/// The name of each term's files, its `Term`, and whether it is bare. The tree comes first.
const TERMS: [(&str, &str, bool); 7] = [
    ("tree", "Tree", false),
    ("1.nc", "OneLoopNc", false),
    ("1.nf", "OneLoopNf", false),
    ("2.nc2", "TwoLoopNc2", false),
    ("2.nc_nf", "TwoLoopNcNf", false),
    ("2.nf2", "TwoLoopNf2", false),
    ("bare-1.nc", "OneLoopNc", true),
];

/// The folders of the five-point amplitude, in the order of `Helicity::ALL`.
const FIVE_POINT: [&str; 4] = ["five-pp", "five-pm", "five-mp", "five-mm"];

const SIZES_HEADER: &str = "# Sizes of the compiled amplitudes

Operations on the phases and rational coefficients, as the file has them and as they are compiled.

| File | Coefficients | Matrix entries | Operations before | Additions | Multiplications | Inversions |
|---|--:|--:|--:|--:|--:|--:|
";

/// Compiles every term that has files in a folder.
pub fn compile(folder: &Path) -> Result<()> {
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut compiler = Compiler {
        folder,
        kernels: Vec::new(),
        sizes: SIZES_HEADER.to_owned(),
    };
    let mut source = String::from("pub static FORMULAS: &[Formula] = &[\n");
    for (name, term, bare) in TERMS {
        if name.starts_with("2.") && !cfg!(feature = "two-loop") {
            continue;
        }
        let mut monomials = Monomials::default();
        match compiler.body(name, bare, &mut monomials)? {
            Some(body) => writeln!(
                source,
                "Formula {{ term: Term::{term}, bare: {bare}, weight: {}, monomials: {monomials},\nbody: {body} }},",
                monomials.weight()
            )?,
            None if name == "tree" => return Err(format!("{}: no tree", folder.display()).into()),
            None => {}
        }
    }
    source += "];\n";
    source += &dispatch(&compiler.kernels)?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("formulas.rs"), source)?;
    fs::write(out.join("sizes.md"), compiler.sizes)?;
    fs::write(out.join("kernels.txt"), compiler.kernels.join("\n"))?;
    Ok(())
}

/// A module for each kernel, and the function that calls one by its number.
fn dispatch(kernels: &[String]) -> Result<String> {
    let (mut modules, mut arms) = (String::new(), String::new());
    for (number, name) in kernels.iter().enumerate() {
        writeln!(
            modules,
            "mod {name} {{ include!(concat!(env!(\"OUT_DIR\"), \"/{name}.rs\")); }}"
        )?;
        writeln!(
            arms,
            "{number} => {name}::evaluate(brackets, outputs, workspace),"
        )?;
    }
    Ok(format!(
        "{modules}pub fn run_kernel<T: Real>(\
         kernel: usize, brackets: &[Complex<T>; 12], outputs: &mut [Complex<T>], workspace: &mut Vec<T>) {{\n\
         match kernel {{\n{arms}_ => unreachable!(),\n}}\n}}\n"
    ))
}

struct Compiler<'a> {
    folder: &'a Path,
    kernels: Vec<String>,
    sizes: String,
}

impl Compiler<'_> {
    fn path(&self, subfolder: &str, term: &str) -> PathBuf {
        self.folder.join(subfolder).join(format!("{term}.m"))
    }

    /// The `Body` of a term, if it has files. Five-point files count only if all four are there.
    fn body(
        &mut self,
        term: &str,
        bare: bool,
        monomials: &mut Monomials,
    ) -> Result<Option<String>> {
        let ratio = self.path("ratios", term);
        if ratio.exists() {
            let matrix = read(&ratio).and_then(|file| Matrix::of_ratio(&file, monomials));
            return Ok(Some(format!("Body::Ratio({})", in_file(&ratio, matrix)?)));
        }
        let mut group = |subfolders: &[&str]| -> Result<Option<String>> {
            if !subfolders
                .iter()
                .all(|subfolder| self.path(subfolder, term).exists())
            {
                return Ok(None);
            }
            let productions = subfolders.iter().map(|subfolder| {
                in_file(
                    &self.path(subfolder, term),
                    self.production(subfolder, term, bare, monomials),
                )
            });
            Ok(Some(productions.collect::<Result<Vec<_>>>()?.join(",\n")))
        };
        let (five, four) = (group(&FIVE_POINT)?, group(&["four-p"])?);
        Ok((five.is_some() || four.is_some()).then(|| {
            let five = five.map_or("None".to_owned(), |five| format!("Some([\n{five}])"));
            let four = four.map_or("None".to_owned(), |four| format!("Some(\n{four})"));
            format!("Body::Productions {{ five: {five}, four: {four} }}")
        }))
    }

    /// Compiles one file, and gives its `Production`.
    fn production(
        &mut self,
        subfolder: &str,
        term: &str,
        bare: bool,
        monomials: &mut Monomials,
    ) -> Result<String> {
        let path = self.path(subfolder, term);
        let file = read(&path)?;
        let chirality = match integers(&file, "chirality")?[..] {
            [1] => "Angle",
            [-1] => "Square",
            _ => return Err("`chirality` must be 1 or -1".into()),
        };
        let probes = match integers(&file, "probes")?[..] {
            [a @ 1..=4, b @ 1..=4] if a != b => [a - 1, b - 1],
            _ => return Err("`probes` must be two different legs from 1 to 4".into()),
        };
        let count = |root: &str| {
            file.outputs()
                .iter()
                .filter(|output| output.root() == root)
                .count()
        };
        if count("phase") != 3 {
            return Err("`phase` must have three entries".into());
        }
        let coefficients = count("coefficients");
        let matrix = Matrix::of_production(&file, coefficients, bare, monomials)?;

        let name = format!("{subfolder}_{term}").replace(['-', '.'], "_");
        let mut generator = Generator::new();
        // Bare amplitudes are evaluated a point at a time, so straight-line code would not repay its compile time.
        if bare {
            generator = generator.straight_line_limit(0);
        }
        let summary = generator
            .inputs(brackets(), Domain::Complex)
            .no_other_inputs()
            .outputs(["phase", "coefficients"])
            .compile(&path, &name)?;
        let (before, after) = (summary.before(), summary.after());
        writeln!(
            self.sizes,
            "| {subfolder}/{term}.m | {coefficients} | {} | {} | {} | {} | {} |",
            matrix.len(),
            before.additions + before.multiplications + before.inversions,
            after.additions,
            after.multiplications,
            after.inversions,
        )?;
        let (kernel, outputs) = (self.kernels.len(), 3 + coefficients);
        self.kernels.push(name);
        Ok(format!(
            "Production {{ kernel: {kernel}, outputs: {outputs}, chirality: Chirality::{chirality}, \
             probes: {probes:?}, matrix: {matrix} }}"
        ))
    }
}

/// The inputs of every kernel, in the order in which `src/engine/kinematics.rs` computes them.
fn brackets() -> impl Iterator<Item = String> {
    let pairs = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)];
    ["ang", "sq"]
        .into_iter()
        .flat_map(move |kind| pairs.map(|(i, j)| format!("{kind}[{i},{j}]")))
}

fn read(path: &Path) -> Result<Expressions> {
    let file = Expressions::read(path)?;
    if integers(&file, "formatVersion")? != [FORMAT_VERSION] {
        return Err(format!("`formatVersion` must be {FORMAT_VERSION}").into());
    }
    Ok(file)
}

fn in_file<T>(path: &Path, result: Result<T>) -> Result<T> {
    result.map_err(|error| format!("{}: {error}", path.display()).into())
}
