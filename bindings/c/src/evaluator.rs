//! `waj_evaluator`: its settings, and the calls that evaluate.

use std::ffi::c_int;

use waj::{Channel, Couplings, Evaluator, EvaluatorBuilder, Point, Remainders, SettingError};

use crate::constants::{CHANNELS, COLOURS, MAX_RESULTS, PRECISIONS};
use crate::memory::{self, POINTS_PER_PIECE, RESULTS_PER_PIECE};
use crate::results::Results;
use crate::stack;
use crate::status::{Error, Out, Status, guard, prepare, required};

type Momenta = [[f64; 4]; 6];

/// The couplings other than α_s, which comes with each scale. `None` is the library's default.
#[derive(Clone, Copy, Default)]
pub struct Model {
    electroweak: Option<(f64, f64)>,
    colours_and_flavours: Option<(u32, u32)>,
}

impl Model {
    pub fn couplings(&self, alpha_s: f64) -> Result<Couplings, SettingError> {
        let mut couplings = Couplings::new(alpha_s)?;
        if let Some((alpha, sin2_theta_w)) = self.electroweak {
            couplings = couplings.with_electroweak(alpha, sin2_theta_w)?;
        }
        if let Some((colours, flavours)) = self.colours_and_flavours {
            couplings = couplings.with_colours(colours)?.with_flavours(flavours);
        }
        Ok(couplings)
    }
}

/// `waj_evaluator`.
struct Handle {
    builder: EvaluatorBuilder,
    model: Model,
    evaluator: Evaluator,
}

impl Handle {
    fn new(builder: EvaluatorBuilder, model: Model) -> Result<Self, Error> {
        memory::small()?;
        model.couplings(0.0)?;
        Ok(Self {
            evaluator: builder.clone().build()?,
            builder,
            model,
        })
    }
}

#[unsafe(no_mangle)]
extern "C" fn waj_evaluator_new(handle: Out<'_, Option<Box<Handle>>>) -> c_int {
    guard(|| {
        let handle = prepare("evaluator", handle, None)?;
        *handle = Some(Box::new(Handle::new(
            Evaluator::builder(),
            Model::default(),
        )?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_evaluator_free(handle: Option<Box<Handle>>) {
    drop(handle);
}

/// Replaces a handle by one with changed settings, if they are valid.
fn set(
    handle: Option<&mut Handle>,
    change: impl FnOnce(EvaluatorBuilder, &mut Model) -> Result<EvaluatorBuilder, Error>,
) -> c_int {
    guard(|| {
        let handle = required("evaluator", handle)?;
        let mut model = handle.model;
        let builder = change(handle.builder.clone(), &mut model)?;
        *handle = Handle::new(builder, model)?;
        Ok(())
    })
}

fn count<T: TryFrom<c_int>>(of: &str, value: c_int) -> Result<T, Error> {
    T::try_from(value)
        .map_err(|_| Error::bad_argument(format_args!("there cannot be {value} {of}")))
}

#[unsafe(no_mangle)]
extern "C" fn waj_set_loops(handle: Option<&mut Handle>, loops: c_int) -> c_int {
    set(handle, |builder, _| {
        Ok(builder.loops(count("loops", loops)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_set_precision(handle: Option<&mut Handle>, precision: c_int) -> c_int {
    set(handle, |builder, _| {
        Ok(builder.precision(PRECISIONS.get(precision)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_set_target_digits(handle: Option<&mut Handle>, digits: f64) -> c_int {
    set(handle, |builder, _| Ok(builder.target_digits(digits)))
}

#[unsafe(no_mangle)]
extern "C" fn waj_set_w_boson(handle: Option<&mut Handle>, mass: f64, width: f64) -> c_int {
    set(handle, |builder, _| Ok(builder.w_mass(mass).w_width(width)))
}

#[unsafe(no_mangle)]
extern "C" fn waj_set_colour(handle: Option<&mut Handle>, colour: c_int) -> c_int {
    set(
        handle,
        |builder, _| Ok(builder.colour(COLOURS.get(colour)?)),
    )
}

#[unsafe(no_mangle)]
extern "C" fn waj_set_anomalous_couplings(
    handle: Option<&mut Handle>,
    dkappa: f64,
    lambda: f64,
) -> c_int {
    set(handle, |builder, _| {
        Ok(builder.dkappa(dkappa).lambda(lambda))
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_set_electroweak(handle: Option<&mut Handle>, alpha: f64, sin2: f64) -> c_int {
    set(handle, |builder, model| {
        model.electroweak = Some((alpha, sin2));
        Ok(builder)
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_set_colours_and_flavours(
    handle: Option<&mut Handle>,
    nc: c_int,
    nf: c_int,
) -> c_int {
    set(handle, |builder, model| {
        model.colours_and_flavours = Some((count("colours", nc)?, count("flavours", nf)?));
        Ok(builder)
    })
}

#[unsafe(no_mangle)]
extern "C" fn waj_check_point(momenta: Option<&Momenta>) -> c_int {
    guard(|| match Point::new(*required("momenta", momenta)?) {
        Ok(_) => Ok(()),
        Err(error) => Err(Error::new(Status::BadPoint, error)),
    })
}

/// # Safety
///
/// `momenta` and `channels` must be null, or point to as many elements as their counts say.
#[unsafe(no_mangle)]
unsafe extern "C" fn waj_evaluate(
    handle: Option<&Handle>,
    n_points: usize,
    momenta: *const Momenta,
    n_channels: usize,
    channels: *const c_int,
    results: Out<'_, Option<Box<Results>>>,
) -> c_int {
    evaluate(handle, results, |evaluator| {
        within_limit(n_points.saturating_mul(n_channels))?;
        // SAFETY: the caller vouches for both lengths.
        let (momenta, channels) = unsafe {
            (
                array("momenta", momenta, n_points)?,
                array("channels", channels, n_channels)?,
            )
        };
        let (points, channels) = (read_points(momenta)?, read_channels(channels)?);
        let mut results = memory::reserved(n_points * n_channels)?;
        // A piece has several points only if it has all their channels, which keeps the results in order.
        let per_piece = (RESULTS_PER_PIECE / n_channels.max(1)).clamp(1, POINTS_PER_PIECE);
        for points in points.chunks(per_piece) {
            for channels in channels.chunks(RESULTS_PER_PIECE) {
                let _claim = claim(evaluator, points.len(), channels.len())?;
                results.extend(evaluator.evaluate_batch(points, channels));
            }
        }
        Ok(results)
    })
}

/// # Safety
///
/// `momenta` and `channels` must be null, or point to `n_points` elements each.
#[unsafe(no_mangle)]
unsafe extern "C" fn waj_evaluate_events(
    handle: Option<&Handle>,
    n_points: usize,
    momenta: *const Momenta,
    channels: *const c_int,
    results: Out<'_, Option<Box<Results>>>,
) -> c_int {
    evaluate(handle, results, |evaluator| {
        // SAFETY: the caller vouches for both lengths.
        let (momenta, channels) = unsafe {
            (
                array("momenta", momenta, n_points)?,
                array("channels", channels, n_points)?,
            )
        };
        let (points, channels) = (read_points(momenta)?, read_channels(channels)?);
        let mut results = memory::reserved(n_points)?;
        let pieces = points
            .chunks(POINTS_PER_PIECE)
            .zip(channels.chunks(POINTS_PER_PIECE));
        for (points, channels) in pieces {
            let _claim = claim(evaluator, points.len(), 1)?;
            let events: Vec<_> = points
                .iter()
                .copied()
                .zip(channels.iter().copied())
                .collect();
            results.extend(evaluator.evaluate_pairs(&events));
        }
        Ok(results)
    })
}

/// Makes sure of the memory for some points, in so many channels each.
fn claim(evaluator: &Evaluator, points: usize, channels: usize) -> Result<memory::Claim, Error> {
    memory::claim(memory::evaluation(
        (evaluator.loops(), evaluator.colour()),
        points,
        points * channels,
    ))
}

/// Hands the caller what `run` computes.
fn evaluate(
    handle: Option<&Handle>,
    results: Out<'_, Option<Box<Results>>>,
    run: impl FnOnce(&Evaluator) -> Result<Vec<Remainders>, Error>,
) -> c_int {
    guard(|| {
        let results = prepare("results", results, None)?;
        let Handle {
            evaluator, model, ..
        } = required("evaluator", handle)?;
        let remainders = stack::switched(|| run(evaluator))?;
        memory::small()?;
        *results = Some(Box::new(Results {
            remainders,
            model: *model,
        }));
        Ok(())
    })
}

fn within_limit(results: usize) -> Result<(), Error> {
    if results <= MAX_RESULTS {
        return Ok(());
    }
    Err(Error::bad_argument(format_args!(
        "one call can give {MAX_RESULTS} results, not {results}"
    )))
}

/// A C array. One that is empty may be null, as the data of an empty `std::vector` is.
///
/// # Safety
///
/// `first` must be null, or point to `length` elements that do not change during `'a`.
unsafe fn array<'a, T>(name: &str, first: *const T, length: usize) -> Result<&'a [T], Error> {
    within_limit(length)?;
    if length == 0 {
        return Ok(&[]);
    }
    required(name, (!first.is_null()).then_some(()))?;
    // SAFETY: the pointer is not null, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(first, length) })
}

fn read_points(momenta: &[Momenta]) -> Result<Vec<Point>, Error> {
    let mut points = memory::reserved(momenta.len())?;
    for (index, &momenta) in momenta.iter().enumerate() {
        let bad = |error| Error::new(Status::BadPoint, format_args!("point {index}: {error}"));
        points.push(Point::new(momenta).map_err(bad)?);
    }
    Ok(points)
}

fn read_channels(constants: &[c_int]) -> Result<Vec<Channel>, Error> {
    let mut channels = memory::reserved(constants.len())?;
    for &constant in constants {
        channels.push(CHANNELS.get(constant)?);
    }
    Ok(channels)
}
