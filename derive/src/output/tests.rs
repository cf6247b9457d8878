//! The files with non-planar functions, as numbers.

use std::array::from_fn;
use std::path::Path;

use waj_codegen::Constant;
use waj_numerics::{Backend, DoubleDouble, Job, Lanes, QuadDoubleLanes};
use waj_process::CyclicOrder;
use waj_process::file::{Probes, Production};

use super::{Amplitude, Combinations};
use crate::algebra::Number;
use crate::amplitude::{FourVector, Process, Spinors, States};
use crate::brackets::{BRACKETS, PAIRS, bracket_name};
use crate::diagrams::Source;
use crate::full::tests::AMPLITUDES;
use crate::full::{Bare, Precision, Request, Structure};
use crate::masters::tests::{Double, Numbers};
use crate::wide::{Complex, Packed, Real};

type Value = Complex<Double>;

/// Legs 2 and 4 come in, and the W goes out.
fn spinors() -> Spinors<Value> {
    let lambda = [
        [[0.31, 0.07], [-0.12, 0.22]],
        [[0.93, -0.21], [0.11, 0.17]],
        [[-0.09, 0.16], [0.27, 0.19]],
        [[0.13, 0.05], [-0.47, 0.88]],
    ];
    let lambda = lambda.map(|spinor| spinor.map(Value::from_f64));
    let sign = |leg: usize| lambda[0][0].int([1, -1, 1, -1][leg]);
    Spinors {
        lambda,
        lambda_tilde: from_fn(|leg| lambda[leg].map(|x| x.conj() * sign(leg))),
    }
}

/// The three contractions of a file.
fn from_file(
    (file, functions): (&Production, &Combinations),
    spinors: &Spinors<Value>,
    numbers: &Numbers,
) -> [Value; 3] {
    let bracket = |name: &String| {
        let index = (0..BRACKETS).find(|&k| bracket_name(k) == name.replace(' ', ""));
        let (index, [i, j]) = (index.unwrap(), PAIRS[index.unwrap() % 6].map(|leg| leg + 1));
        let value = [spinors.angle(i, j), spinors.square(i, j)][index / 6];
        let [re, im] = value.0.map(Real::to_rational);
        Constant::new(re, im)
    };
    let inputs = Vec::from_iter(file.rational_functions.inputs().iter().map(bracket));
    let number = |own: &Constant| Complex([own.re(), own.im()].map(Double::from_rational));
    let values = file
        .rational_functions
        .evaluate_precise(&inputs, 90)
        .unwrap();
    let (values, one) = (Vec::from_iter(values.iter().map(number)), numbers.roots[0]);
    let factor = |(name, power): &(String, i32)| match name.strip_prefix("root[") {
        _ if name == "tr5" => one / numbers.roots[1],
        Some(place) => one / numbers.roots[place.trim_end_matches(']').parse::<usize>().unwrap()],
        None => (functions.named(name, *power).unwrap())
            .evaluate(|own| one.rational(own), |symbol| numbers.of(symbol)),
    };
    let monomial = |factors: &Vec<_>| factors.iter().map(factor).fold(one, |all, own| all * own);
    let monomials = Vec::from_iter(file.matrix.monomials.iter().map(monomial));
    let mut sums = [one.int(0); 3];
    for &([contraction, coefficient, monomial], ref weight) in &file.matrix.entries {
        let term = values[contraction] * values[3 + coefficient] * monomials[monomial];
        sums[contraction] = sums[contraction] + term * number(weight);
    }
    sums
}

fn requests(amplitude: Amplitude, probes: Probes) -> [Request<Double>; 3] {
    let (spinors, process) = (spinors(), Process::FivePoint);
    let w = spinors.w_momentum(process);
    let [a, b] = probes.legs.map(|leg| match probes.square {
        true => spinors.w_times(process, spinors.lambda_tilde[leg]),
        false => spinors.lambda[leg],
    });
    let divisor = if probes.square {
        w.twice_dot(w)
    } else {
        a[0].int(2)
    };
    [[a, a], [a, b], [b, b]].map(|[x, y]| {
        let current = FourVector::outer(x, w.on_angle(y)) + FourVector::outer(y, w.on_angle(x));
        let states = States {
            photon: spinors
                .polarisation(1, amplitude.photon.unwrap(), 3)
                .unwrap(),
            gluon: spinors.polarisation(3, amplitude.gluon, 1).unwrap(),
            w: current.scaled(divisor.int(-1) / divisor),
        };
        Request {
            source: Source::Loop,
            legs: CyclicOrder::LEADING,
            spinors,
            states,
        }
    })
}

/// The diagrams take the masters as numbers, so this also tests the functions and the roots that the files name.
#[test]
fn the_files_of_the_photon_on_a_loop_have_the_values_of_its_diagrams() {
    struct Diagrams<'a>(&'a Numbers, &'a [Request<Double>]);
    impl Job for Diagrams<'_> {
        type Output = Vec<Bare<Double>>;
        fn run<L: Lanes>(self) -> Self::Output {
            let precision = Precision::<Packed<QuadDoubleLanes<L>>>::new(16, 1e-2);
            let bare =
                AMPLITUDES.bare::<Packed<DoubleDouble<L>>, _>(&self.0.table, self.1, &precision);
            bare.unwrap()
        }
    }
    let numbers = Numbers::at(spinors().invariants(CyclicOrder::LEADING).map(|s| s.0[0]));
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../expressions/amplitudes");
    let functions = Combinations::read(&folder).unwrap();
    let (mut ours, mut all) = (Vec::new(), Vec::new());
    for &amplitude in &Amplitude::ALL[1..] {
        let file = Production::read(&folder.join(format!("{amplitude}/2.q.m"))).unwrap();
        ours.extend(from_file((&file, &functions), &spinors(), &numbers));
        all.extend(requests(amplitude, file.probes));
    }
    let mut terms = AMPLITUDES.structures().iter();
    let term = terms
        .position(|&own| own == Structure::PHOTON_ON_LOOP)
        .unwrap();
    for (ours, bare) in ours
        .into_iter()
        .zip(Backend::default().run(Diagrams(&numbers, &all)))
    {
        let error = (ours - bare[term][4]).size() / ours.size();
        assert!(error < 1e-10, "{error:e}");
    }
}
