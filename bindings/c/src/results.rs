//! `waj_results`, and the functions that read one result from it.

use std::ffi::c_int;

use waj::{Remainders, Scale, Term};

use crate::constants::{HELICITIES, ORDERS, Order, PRECISIONS, SCHEMES, TERMS};
use crate::evaluator::Model;
use crate::status::{Error, Out, Status, guard, prepare, required};

/// `waj_results`.
pub struct Results {
    pub remainders: Vec<Remainders>,
    pub model: Model,
}

#[unsafe(no_mangle)]
extern "C" fn waj_results_free(results: Option<Box<Results>>) {
    drop(results);
}

/// Writes what `get` makes of one result, or else `on_failure`, and reports a flagged result.
fn read<T>(
    results: Option<&Results>,
    index: usize,
    (value, on_failure): (Out<'_, T>, T),
    get: impl FnOnce(&Remainders, &Model) -> Result<T, Error>,
) -> c_int {
    guard(|| {
        let value = prepare("value", value, on_failure)?;
        let Results { remainders, model } = required("results", results)?;
        let result = remainders.get(index).ok_or_else(|| {
            let count = remainders.len();
            Error::bad_argument(format_args!(
                "there is no result {index}: there are {count}, counted from 0"
            ))
        })?;
        *value = get(result, model)?;
        if !result.is_flagged() {
            return Ok(());
        }
        let message = format_args!("result {index} misses the target of digits, or is not finite");
        Err(Error::new(Status::Flagged, message))
    })
}

/// Why a term is absent.
fn absent(term: Term) -> Error {
    if !term.is_compiled() {
        let remedy =
            ["", ": build with `--features full-colour`"][usize::from(term.is_non_planar())];
        return Error::new(
            Status::NotCompiled,
            format_args!("the term {term} is not compiled in{remedy}"),
        );
    }
    let message = match term {
        _ if Term::ALL.contains(&term) => "the value is above the evaluator's loop order",
        _ if term.is_non_planar() => {
            "the term needs WAJ_FULL_COLOUR, and an evaluator of two loops"
        }
        _ => "the term needs WAJ_BEST_COLOUR, and an evaluator of its loop order",
    };
    Error::new(Status::NotEvaluated, message)
}

#[unsafe(no_mangle)]
extern "C" fn waj_h0(results: Option<&Results>, index: usize, value: Out<'_, f64>) -> c_int {
    read(results, index, (value, f64::NAN), |result, _| {
        Ok(result.h0())
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_ratio(
    results: Option<&Results>,
    index: usize,
    term: c_int,
    mu: f64,
    value: Out<'_, f64>,
) -> c_int {
    read(results, index, (value, f64::NAN), |result, _| {
        let term = TERMS.get(term)?;
        result
            .ratio(term, Scale::new(mu)?)
            .ok_or_else(|| absent(term))
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_amplitude(
    results: Option<&Results>,
    index: usize,
    term: c_int,
    helicity: c_int,
    mu: f64,
    value: Out<'_, [f64; 2]>,
) -> c_int {
    read(results, index, (value, [f64::NAN; 2]), |result, _| {
        let term = TERMS.get(term)?;
        let amplitude = result.amplitude(term, HELICITIES.get(helicity)?, Scale::new(mu)?);
        amplitude.map(|z| [z.re, z.im]).ok_or_else(|| absent(term))
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_hard_function(
    results: Option<&Results>,
    index: usize,
    order: c_int,
    scheme: c_int,
    mu: f64,
    alpha_s: f64,
    value: Out<'_, f64>,
) -> c_int {
    read(results, index, (value, f64::NAN), |result, model| {
        let couplings = model.couplings(alpha_s)?;
        let hard = result.hard_function(&couplings, SCHEMES.get(scheme)?, Scale::new(mu)?);
        let (value, term) = match ORDERS.get(order)? {
            Order::Born => (Some(hard.born()), Term::Tree),
            Order::Nlo => (hard.nlo(), Term::OneLoopNc),
            Order::Nnlo => (hard.nnlo(), Term::TwoLoopNc2),
            Order::OneLoopSquared => (hard.one_loop_squared(), Term::OneLoopNc),
        };
        value.ok_or_else(|| absent(term))
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_digits(results: Option<&Results>, index: usize, value: Out<'_, f64>) -> c_int {
    read(results, index, (value, f64::NAN), |result, _| {
        let message = "only the precision WAJ_AUTO estimates the correct digits";
        result
            .digits()
            .ok_or_else(|| Error::new(Status::NotEvaluated, message))
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_precision_used(
    results: Option<&Results>,
    index: usize,
    value: Out<'_, c_int>,
) -> c_int {
    read(results, index, (value, 0), |result, _| {
        Ok(PRECISIONS.constant_of(result.precision()))
    })
}
