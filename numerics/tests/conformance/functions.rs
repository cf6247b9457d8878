//! Functions against values from mpmath, with a different argument in each lane.

use std::any::type_name;

use waj_numerics::{Complex, Field, Mask, QuadDouble, Real, Scalar};

use crate::{Check, on_every_type, widen};

struct Row {
    name: &'static str,
    parameter: f64,
    argument: Complex<f64>,
    value: Complex<QuadDouble>,
}

fn rows() -> Vec<Row> {
    let row = |line: &'static str| {
        let fields: Vec<_> = line.split('\t').collect();
        let double = |i: usize| fields[i].parse().unwrap();
        Row {
            name: fields[0],
            parameter: double(1),
            argument: Complex::new(double(2), double(3)),
            value: Complex::new(fields[4].parse().unwrap(), fields[5].parse().unwrap()),
        }
    };
    include_str!("reference.tsv").lines().map(row).collect()
}

/// Matches `$name` against methods without parameters, and then the other arms.
macro_rules! by_name {
    ($name:expr, $x:expr, $($arms:tt)*) => {
        by_name!(@ $name, $x, [sqrt ln ln_1p exp sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh recip], $($arms)*)
    };
    (@ $name:expr, $x:expr, [$($method:ident)*], $($arms:tt)*) => {
        match $name {
            $(stringify!($method) => $x.$method(),)*
            $($arms)*
        }
    };
}

fn real_function<T: Real>(name: &str, parameter: f64, x: T) -> T {
    by_name! { name, x,
        "exp_m1" => x.exp_m1(),
        "li2" => x.li2(),
        "pow" => x.powf(T::from_f64(parameter)),
        "polylog" => x.polylog(parameter as i32),
        "zeta" => T::zeta(parameter as i32),
        "pi" => T::pi(),
        "e" => T::e(),
        "ln_2" => T::ln_2(),
        "euler_gamma" => T::euler_gamma(),
        _ => panic!("no function {name}"),
    }
}

fn complex_function<T: Real>(name: &str, parameter: f64, z: Complex<T>) -> Option<Complex<T>> {
    Some(by_name! { name, z,
        "pow" if parameter < 0.0 => z.powc(Complex::from_f64(parameter)),
        "pow" => z.powf(T::from_f64(parameter)),
        "polylog" => z.polylog(parameter as i32),
        _ => return None,
    })
}

fn error_in_epsilons<T: Real>(value: Complex<T::Scalar>, row: &Row) -> f64 {
    let difference = Complex::new(widen(value.re), widen(value.im)) - row.value;
    difference.abs().to_f64() / row.value.abs().to_f64().max(f64::MIN_POSITIVE) / T::EPSILON
}

struct Values;

impl Check for Values {
    fn check<T: Real>() {
        let (rows, mut failures) = (rows(), Vec::new());
        let groups = rows.chunk_by(|a, b| (a.name, a.parameter) == (b.name, b.parameter));
        for rows in groups.flat_map(|group| group.chunks(T::LANES)) {
            let Row {
                name, parameter, ..
            } = rows[0];
            let z = Complex::<T>::from_fn(|i| {
                let z = rows[i % rows.len()].argument;
                Complex::new(Field::from_f64(z.re), Field::from_f64(z.im))
            });
            let (real, complex) = (
                real_function(name, parameter, z.re),
                complex_function(name, parameter, z),
            );
            let tolerance = if name == "polylog" { 64.0 } else { 16.0 };
            for (i, row) in rows.iter().enumerate() {
                let mut errors =
                    vec![complex.map_or(0.0, |z| error_in_epsilons::<T>(z.lane(i), row))];
                if row.argument.im == 0.0 && row.value.im == QuadDouble::ZERO {
                    errors.push(error_in_epsilons::<T>(Complex::real(real.lane(i)), row));
                } else if row.argument.im == 0.0 {
                    assert!(
                        real.lane(i).to_f64().is_nan(),
                        "{name}({:?}) is not real",
                        row.argument
                    );
                }
                if !errors.iter().all(|&error| error <= tolerance) {
                    failures.push(format!(
                        "{name}[{parameter}]({:?}): {errors:?} ε",
                        row.argument
                    ));
                }
            }
        }
        assert!(
            failures.is_empty(),
            "{}:\n{}",
            type_name::<T>(),
            failures.join("\n")
        );
    }
}

#[test]
fn functions_match_mpmath() {
    on_every_type::<Values>();
}

struct SpecialArguments;

impl Check for SpecialArguments {
    fn check<T: Real>() {
        let is = |x: T, value: f64| x.lane(T::LANES - 1).to_f64() == value;
        let number = T::from_f64;
        assert!(is(T::ZERO.sqrt(), 0.0) && is(T::ONE.ln(), 0.0) && is(T::ZERO.exp(), 1.0));
        assert!(
            is(T::ZERO.ln(), f64::NEG_INFINITY) && is(number(f64::INFINITY).ln(), f64::INFINITY)
        );
        assert!(is(number(-1e9).exp(), 0.0) && !number(1e9).exp().is_finite().any());
        assert!(is(number(1e9).tanh(), 1.0) && is(T::ZERO.atan2(T::ZERO), 0.0));
        assert!(is(T::ZERO.powf(number(0.5)), 0.0) && is(T::ZERO.powf(T::ZERO), 1.0));
        for x in [f64::MAX, f64::MIN_POSITIVE, 5e-324] {
            assert!(
                (number(x).ln().lane(0).to_f64() / x.ln() - 1.0).abs() < 1e-15,
                "{x}"
            );
        }
        let nan = number(f64::NAN);
        for x in [
            nan.ln(),
            nan.exp(),
            nan.sqrt(),
            nan.sin(),
            nan.li2(),
            nan.atan(),
            nan.polylog(3),
        ] {
            assert!(x.lane(0).to_f64().is_nan(), "{}", type_name::<T>());
        }

        // Mathematica has no negative zero, so it does not select the other side of a cut.
        let below = Complex::new(number(-4.0), number(-0.0));
        assert!(is(below.sqrt().im, 2.0) && is(below.ln().im, std::f64::consts::PI));
        let zero = Complex::<T>::ZERO;
        for z in [
            zero.sqrt(),
            zero.polylog(3),
            zero.asin(),
            zero.powc(Complex::new(T::ONE, T::ONE)),
        ] {
            assert!(is(z.re, 0.0) && is(z.im, 0.0));
        }
    }
}

#[test]
fn special_arguments() {
    on_every_type::<SpecialArguments>();
}
