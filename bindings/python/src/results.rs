//! The results of an evaluation, read out as flat arrays.
//!
//! A method that depends on the scale takes arrays of equal length: the index of a result, the
//! scale at which it is wanted, and for the hard function α_s there.

use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use waj::{Complex, Couplings, HardFunction, Helicity, Precision, Remainders, Scale, Scheme, Term};

use crate::{MissingTermError, value_error, with_room};

pub const PRECISIONS: [Precision; 3] = [
    Precision::Double,
    Precision::DoubleDouble,
    Precision::QuadDouble,
];

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen, module = "waj._native")]
pub struct Results {
    pub remainders: Vec<Remainders>,
    /// Whether they have the coefficients of the anomalous couplings.
    pub is_eft: bool,
}

#[pymethods]
impl Results {
    fn h0<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        self.column(py, Remainders::h0)
    }

    /// Not a number where there is no estimate.
    fn digits<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        self.column(py, |result| result.digits().unwrap_or(f64::NAN))
    }

    fn flagged<'py>(&self, py: Python<'py>) -> Array<'py, bool> {
        self.column(py, Remainders::is_flagged)
    }

    /// Places in [`PRECISIONS`].
    fn precision<'py>(&self, py: Python<'py>) -> Array<'py, usize> {
        self.column(py, |result| {
            PRECISIONS
                .iter()
                .take_while(|&&known| known != result.precision())
                .count()
        })
    }

    fn ratio<'py>(
        &self,
        term: &str,
        index: PyReadonlyArray1<'py, usize>,
        mu: PyReadonlyArray1<'_, f64>,
    ) -> PyResult<Array<'py, f64>> {
        let term = compiled_term(term)?;
        self.at_scales(&index, &mu, |_, result, mu| {
            Ok([result.ratio(term, mu).ok_or_else(|| too_high(term))?])
        })
    }

    /// Four helicities for each index.
    fn amplitudes<'py>(
        &self,
        term: &str,
        index: PyReadonlyArray1<'py, usize>,
        mu: PyReadonlyArray1<'_, f64>,
    ) -> PyResult<Array<'py, Complex>> {
        let term = compiled_term(term)?;
        self.at_scales(&index, &mu, |_, result, mu| {
            let mut row = [Complex::ZERO; 4];
            for (value, helicity) in row.iter_mut().zip(Helicity::ALL) {
                *value = result
                    .amplitude(term, helicity, mu)
                    .ok_or_else(|| too_high(term))?;
            }
            Ok(row)
        })
    }

    /// Four numbers for each index: born, nlo, nnlo and one_loop_squared. An absent one is NaN.
    ///
    /// If the results have the coefficients of the anomalous couplings, there are four for each of those.
    fn hard_function<'py>(
        &self,
        scheme: &str,
        index: PyReadonlyArray1<'py, usize>,
        mu: PyReadonlyArray1<'_, f64>,
        alpha_s: PyReadonlyArray1<'_, f64>,
        electroweak: (f64, f64),
        colours_and_flavours: (u32, u32),
    ) -> PyResult<Array<'py, f64>> {
        let ((alpha, sin2_theta_w), (colours, flavours)) = (electroweak, colours_and_flavours);
        let scheme: Scheme = scheme.parse().map_err(value_error)?;
        let alpha_s = alpha_s.to_vec()?;
        let couplings = |place: usize| {
            let couplings = Couplings::new(alpha_s[place])
                .and_then(|couplings| couplings.with_electroweak(alpha, sin2_theta_w))
                .and_then(|couplings| couplings.with_flavours(flavours).with_colours(colours));
            couplings.map_err(value_error)
        };
        let orders = |hard: HardFunction| {
            let orders = [
                Some(hard.born()),
                hard.nlo(),
                hard.nnlo(),
                hard.one_loop_squared(),
            ];
            orders.map(|order| order.unwrap_or(f64::NAN))
        };
        if !self.is_eft {
            return self.at_scales(&index, &mu, |place, result, mu| {
                Ok(orders(result.hard_function(&couplings(place)?, scheme, mu)))
            });
        }
        self.at_scales::<_, 24>(&index, &mu, |place, result, mu| {
            let coefficients = result.eft_coefficients(&couplings(place)?, scheme, mu);
            let rows = coefficients.expect("the evaluator made them").map(orders);
            Ok(std::array::from_fn(|place| rows[place / 4][place % 4]))
        })
    }
}

impl Results {
    fn column<'py, T: Element>(
        &self,
        py: Python<'py>,
        get: impl Fn(&Remainders) -> T + Sync,
    ) -> Array<'py, T> {
        PyArray1::from_vec(py, py.detach(|| self.remainders.iter().map(&get).collect()))
    }

    /// The values that `get` makes of each place in the arrays, its result and its scale.
    fn at_scales<'py, T: Element, const N: usize>(
        &self,
        index: &PyReadonlyArray1<'py, usize>,
        mu: &PyReadonlyArray1<'_, f64>,
        get: impl Fn(usize, &Remainders, Scale) -> PyResult<[T; N]> + Sync,
    ) -> PyResult<Array<'py, T>> {
        let (py, index, mu) = (index.py(), index.to_vec()?, mu.to_vec()?);
        let mut values = with_room(N * index.len())?;
        py.detach(|| {
            for (place, (index, mu)) in index.into_iter().zip(mu).enumerate() {
                values.extend(get(
                    place,
                    &self.remainders[index],
                    Scale::new(mu).map_err(value_error)?,
                )?);
            }
            PyResult::Ok(())
        })?;
        Ok(PyArray1::from_vec(py, values))
    }
}

fn compiled_term(name: &str) -> PyResult<Term> {
    match waj::Colour::Full
        .terms()
        .iter()
        .find(|term| term.name() == name)
    {
        Some(&term) if term.is_compiled() => Ok(term),
        Some(term) if term.is_non_planar() => Err(MissingTermError::new_err(
            waj::SettingError::NoFullColour.to_string(),
        )),
        Some(term) => Err(MissingTermError::new_err(format!(
            "the term {term} is not compiled in"
        ))),
        None => {
            let names: Vec<_> = waj::Colour::Full
                .terms()
                .iter()
                .map(|term| term.name())
                .collect();
            Err(value_error(format!(
                "unknown term {name:?}; the choices are {}",
                names.join(", ")
            )))
        }
    }
}

fn too_high(term: Term) -> PyErr {
    let colour = match term {
        _ if Term::ALL.contains(&term) => "",
        _ if term.is_non_planar() => ", or needs colour=\"full\"",
        _ => ", or needs colour=\"best\"",
    };
    MissingTermError::new_err(format!(
        "the term {term} is above the evaluator's loop order{colour}"
    ))
}
