//! Evaluation, without the GIL and open to Ctrl-C.

use std::time::{Duration, Instant};

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use waj::{Channel, Point, Remainders};

use crate::results::Results;
use crate::{PointError, value_error, with_room};

/// The points that are evaluated together: enough to fill the lanes of the repeats too.
const BATCH: usize = 256;

/// The time between two looks for a signal. Each takes the GIL, and may have to wait for it.
pub const PATIENCE: Duration = Duration::from_millis(100);

#[pyclass(frozen, module = "waj._native")]
pub struct Evaluator {
    evaluator: waj::Evaluator,
    is_eft: bool,
}

#[pymethods]
impl Evaluator {
    #[new]
    fn new(
        loops: u8,
        precision: &str,
        target_digits: f64,
        w_mass: f64,
        w_width: f64,
        colour: &str,
        anomalous: (f64, f64, bool),
    ) -> PyResult<Self> {
        let builder = waj::Evaluator::builder()
            .loops(loops)
            .precision(precision.parse().map_err(value_error)?)
            .target_digits(target_digits)
            .w_mass(w_mass)
            .w_width(w_width)
            .colour(colour.parse().map_err(value_error)?)
            .dkappa(anomalous.0)
            .lambda(anomalous.1)
            .eft(anomalous.2);
        Ok(Self {
            evaluator: builder.build().map_err(refusal)?,
            is_eft: anomalous.2,
        })
    }

    fn evaluate(
        &self,
        py: Python<'_>,
        momenta: PyReadonlyArray1<'_, f64>,
        channels: PyReadonlyArray1<'_, usize>,
    ) -> PyResult<Results> {
        let (momenta, channels) = (momenta.to_vec()?, read_channels(channels.as_slice()?)?);
        py.detach(|| {
            let points = read_points(&momenta)?;
            in_batches(&points, channels.len(), self.is_eft, |points| {
                self.evaluator.evaluate_batch(points, &channels)
            })
        })
    }

    fn evaluate_events(
        &self,
        py: Python<'_>,
        momenta: PyReadonlyArray1<'_, f64>,
        channels: PyReadonlyArray1<'_, usize>,
    ) -> PyResult<Results> {
        let (momenta, channels) = (momenta.to_vec()?, read_channels(channels.as_slice()?)?);
        py.detach(|| {
            let events: Vec<_> = read_points(&momenta)?.into_iter().zip(channels).collect();
            in_batches(&events, 1, self.is_eft, |events| {
                self.evaluator.evaluate_pairs(events)
            })
        })
    }
}

#[pyfunction]
pub fn is_physical<'py>(
    py: Python<'py>,
    momenta: PyReadonlyArray1<'_, f64>,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let momenta = momenta.to_vec()?;
    let verdicts = py.detach(|| points(&momenta).map(|point| point.is_ok()).collect());
    Ok(PyArray1::from_vec(py, verdicts))
}

fn in_batches<T>(
    items: &[T],
    results_per_item: usize,
    is_eft: bool,
    evaluate: impl Fn(&[T]) -> Vec<Remainders>,
) -> PyResult<Results> {
    let mut results = with_room(items.len().saturating_mul(results_per_item))?;
    let mut last_look = Instant::now();
    for batch in items.chunks(BATCH) {
        results.extend(evaluate(batch));
        if last_look.elapsed() > PATIENCE {
            Python::attach(|py| py.check_signals())?;
            last_look = Instant::now();
        }
    }
    Ok(Results {
        remainders: results,
        is_eft,
    })
}

fn points(numbers: &[f64]) -> impl Iterator<Item = Result<Point, waj::PointError>> {
    numbers
        .as_chunks()
        .0
        .as_chunks()
        .0
        .iter()
        .map(|&momenta| Point::new(momenta))
}

fn read_points(numbers: &[f64]) -> PyResult<Vec<Point>> {
    let refuse = |index, error: waj::PointError| PointError::new_err((index, error.to_string()));
    points(numbers)
        .enumerate()
        .map(|(index, point)| point.map_err(|error| refuse(index, error)))
        .collect()
}

fn read_channels(places: &[usize]) -> PyResult<Vec<Channel>> {
    let read = |&place: &usize| {
        Channel::ALL
            .get(place)
            .copied()
            .ok_or_else(|| value_error(format!("there is no channel {place}")))
    };
    places.iter().map(read).collect()
}

fn refusal(error: waj::SettingError) -> PyErr {
    match error {
        waj::SettingError::NoFullColour => crate::MissingTermError::new_err(error.to_string()),
        _ => value_error(error),
    }
}
