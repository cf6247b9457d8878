//! The entry point: settings in, results out.

use std::fmt;

use waj_numerics::Backend;
use waj_process::Charge;
use waj_process::setting::{self, ANOMALOUS, SCALES};

use crate::engine::formulas::TERMS;
use crate::engine::substitute::Substitute;
use crate::engine::{Boson, Engine, Plan, PointId, Row};
use crate::estimate::MOST_DIGITS;
use crate::ladder::{Answer, Ladder, Request};
use crate::{
    Channel, Colour, Complex, Point, Precision, Remainders, SettingError, SubAmplitudes, Term,
};

/// The settings of an [`Evaluator`].
#[derive(Clone, Debug)]
#[must_use]
pub struct EvaluatorBuilder {
    loops: u8,
    precision: Precision,
    target_digits: f64,
    colour: Colour,
    boson: Boson,
    eft: bool,
}

impl EvaluatorBuilder {
    /// The highest loop order: 0, 1 or 2. The default is [`highest_loop_order`](crate::highest_loop_order).
    pub fn loops(self, loops: u8) -> Self {
        Self { loops, ..self }
    }

    /// The arithmetic. The default is [`Precision::Auto`].
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    /// The digits that [`Precision::Auto`] must reach, from 0 to 14. The default is 8.
    pub fn target_digits(self, target_digits: f64) -> Self {
        Self {
            target_digits,
            ..self
        }
    }

    /// The terms in the number of colours. The default is [`Colour::Leading`].
    ///
    /// Two loops at [`Colour::Full`] are refused without the feature `full-colour`.
    pub fn colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    /// M_W in GeV. The default is [`Evaluator::W_MASS`].
    pub fn w_mass(mut self, w_mass: f64) -> Self {
        self.boson.mass = w_mass;
        self
    }

    /// Γ_W in GeV. The default is [`Evaluator::W_WIDTH`].
    pub fn w_width(mut self, w_width: f64) -> Self {
        self.boson.width = w_width;
        self
    }

    /// The anomalous WWγ coupling Δκ = κ − 1, with no form factor. The default is 0.
    pub fn dkappa(mut self, dkappa: f64) -> Self {
        self.boson.dkappa = dkappa;
        self
    }

    /// The anomalous WWγ coupling λ, whose vertex is over M_W², with no form factor. The default is 0.
    pub fn lambda(mut self, lambda: f64) -> Self {
        self.boson.lambda = lambda;
        self
    }

    /// Whether results also give their [dependence on Δκ and λ](Remainders::eft_coefficients), which must then be
    /// left at 0. The default is `false`.
    pub fn eft(self, eft: bool) -> Self {
        Self { eft, ..self }
    }

    /// Checks the settings, and the environment variable `WAJ_BACKEND` if it is set.
    pub fn build(self) -> Result<Evaluator, SettingError> {
        let masses = 0.0..=*SCALES.end();
        setting::check("the loop order", self.loops.into(), 0.0..=2.0)?;
        setting::check(
            "the target of digits",
            self.target_digits,
            0.0..=MOST_DIGITS,
        )?;
        setting::check("the W mass, in GeV,", self.boson.mass, masses.clone())?;
        setting::check("the W width, in GeV,", self.boson.width, masses)?;
        setting::check(
            "the anomalous coupling dkappa",
            self.boson.dkappa,
            ANOMALOUS,
        )?;
        setting::check(
            "the anomalous coupling lambda",
            self.boson.lambda,
            ANOMALOUS,
        )?;
        if self.eft {
            setting::check("with eft, dkappa", self.boson.dkappa, 0.0..=0.0)?;
            setting::check("with eft, lambda", self.boson.lambda, 0.0..=0.0)?;
        }
        if self.eft || self.boson.lambda != 0.0 {
            setting::check("with lambda, the W mass, in GeV,", self.boson.mass, SCALES)?;
        }
        if self.colour == Colour::Full && self.loops == 2 && !Term::TwoLoopQ.is_compiled() {
            return Err(SettingError::NoFullColour);
        }
        let backend =
            Backend::from_env().map_err(|error| SettingError::Backend(error.to_string()))?;
        Ok(self.on(backend))
    }

    fn on(self, backend: Backend) -> Evaluator {
        let plan = match self.eft {
            true => Plan::with_slopes(self.boson, self.loops, self.colour),
            false => Plan::whole(self.boson, self.loops, self.colour),
        };
        Evaluator {
            settings: self,
            backend,
            plan,
        }
    }
}

/// Evaluates amplitudes at phase-space points.
///
/// It keeps no state between calls, so threads may share one. Each thread keeps its own workspace. Each call runs on the calling thread,
/// and a result never depends on the other points or channels of its batch.
#[derive(Clone)]
pub struct Evaluator {
    settings: EvaluatorBuilder,
    backend: Backend,
    plan: Plan,
}

impl Evaluator {
    /// The default M_W in GeV, with which the paper's tables were made.
    pub const W_MASS: f64 = waj_process::W_MASS;

    /// The default Γ_W in GeV, with which the paper's tables were made.
    pub const W_WIDTH: f64 = waj_process::W_WIDTH;

    /// The default settings, ready to be changed.
    pub fn builder() -> EvaluatorBuilder {
        EvaluatorBuilder {
            loops: crate::highest_loop_order(),
            precision: Precision::Auto,
            target_digits: 8.0,
            colour: Colour::Leading,
            boson: Boson::DEFAULT,
            eft: false,
        }
    }

    /// The highest loop order that it evaluates.
    pub fn loops(&self) -> u8 {
        self.settings.loops
    }

    /// The terms in the number of colours that it evaluates.
    pub fn colour(&self) -> Colour {
        self.settings.colour
    }

    /// One point in one channel.
    pub fn evaluate(&self, point: &Point, channel: Channel) -> Remainders {
        self.single(&self.plan, (point, channel), |answer| {
            self.remainders_of(channel, answer)
        })
    }

    /// Every point in every channel: all the channels of the first point, then of the second, ….
    ///
    /// The channels of a point share their work, and points run side by side on SIMD lanes. A few
    /// hundred points are enough to fill the lanes for the repeats in higher precision too.
    pub fn evaluate_batch(&self, points: &[Point], channels: &[Channel]) -> Vec<Remainders> {
        self.remainders(&product(points, channels))
    }

    /// Each point in its own channel, as the events of a Monte Carlo program come.
    pub fn evaluate_pairs(&self, events: &[(Point, Channel)]) -> Vec<Remainders> {
        self.remainders(&numbered(
            events.iter().map(|(point, channel)| (point, *channel)),
        ))
    }

    /// The sub-amplitudes of one point in one channel, finite and bare.
    pub fn sub_amplitudes(&self, point: &Point, channel: Channel) -> SubAmplitudes {
        let EvaluatorBuilder {
            boson,
            loops,
            colour,
            ..
        } = self.settings;
        let plan = Plan::parts(boson, loops, colour, Charge::of(channel));
        self.single(&plan, (point, channel), |answer| {
            SubAmplitudes::new(&plan, point, answer)
        })
    }

    /// Each result again, with every part in a wider type than made it, for audits. Nothing is wider than quad-double.
    ///
    /// The results must be this evaluator's, for these points. Those of one point should be neighbours.
    #[doc(hidden)]
    pub fn judges(&self, results: &[(&Point, &Remainders)]) -> Vec<Option<Remainders>> {
        let requests = numbered(results.iter().map(|&(point, found)| (point, found.channel)));
        let methods = Vec::from_iter(results.iter().map(|(_, found)| found.accuracy.method));
        let mut judges = vec![None; results.len()];
        self.ladder(&self.plan, &requests)
            .judge(&methods, &mut |index, answer| {
                judges[index] = Some(self.remainders_of(requests[index].channel, &answer));
            });
        judges
    }

    /// Whether a result's functions were integrated in quad-double, so that no judge has wider ones.
    #[doc(hidden)]
    pub fn has_widest_functions(result: &Remainders) -> bool {
        result.accuracy.method.arithmetic.integration == crate::engine::Width::QuadDouble
    }

    /// The same evaluator on another SIMD back end, for tests and benchmarks.
    #[doc(hidden)]
    #[must_use]
    pub fn on_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The same evaluator, with something in place of its kernels in quad-double, for tests.
    #[doc(hidden)]
    #[must_use]
    pub fn with_substitute(mut self, substitute: Substitute) -> Self {
        self.plan.substitute = Some(substitute);
        self
    }

    fn ladder<'a>(&self, plan: &'a Plan, requests: &'a [Request<'a>]) -> Ladder<'a> {
        Ladder::new(
            Engine::new(plan, self.backend),
            self.settings.target_digits,
            requests,
        )
    }

    fn remainders(&self, requests: &[Request<'_>]) -> Vec<Remainders> {
        let mut results = Vec::with_capacity(requests.len());
        let mut ladder = self.ladder(&self.plan, requests);
        ladder.climb(self.settings.precision, &mut |index, answer| {
            let result = self.remainders_of(requests[index].channel, &answer);
            match results.get_mut(index) {
                Some(earlier) => *earlier = result,
                None => results.push(result),
            }
        });
        results
    }

    /// The last answer to one request.
    fn single<R>(
        &self,
        plan: &Plan,
        (point, channel): (&Point, Channel),
        convert: impl Fn(&Answer<'_>) -> R,
    ) -> R {
        let mut result = None;
        self.ladder(
            plan,
            &[Request {
                id: PointId(0),
                point,
                channel,
            }],
        )
        .climb(self.settings.precision, &mut |_, answer| {
            result = Some(convert(&answer));
        });
        result.expect("every request is answered")
    }

    #[inline(always)]
    fn remainders_of(&self, channel: Channel, answer: &Answer<'_>) -> Remainders {
        let mut result = Remainders {
            channel,
            rows: [[Complex::ZERO; 4]; TERMS],
            slopes: self.settings.eft.then(|| self.slopes_of(answer)),
            present: [false; TERMS],
            start: answer.scale,
            dipoles: answer.dipoles,
            accuracy: answer.accuracy,
        };
        for (quantity, row) in self.plan.rows.iter().zip(answer.rows) {
            let term = quantity.term() as usize;
            (result.rows[term], result.present[term]) = (*row, true);
        }
        result
    }

    #[inline(never)]
    fn slopes_of(&self, answer: &Answer<'_>) -> Box<[[Row; TERMS]; 2]> {
        let mut slopes = Box::new([[Row::default(); TERMS]; 2]);
        let sums = answer.rows.chunks(self.plan.rows.len()).skip(1);
        for (slope, rows) in slopes.iter_mut().zip(sums) {
            for (quantity, row) in self.plan.rows.iter().zip(rows) {
                slope[quantity.term() as usize] = *row;
            }
        }
        slopes
    }
}

fn product<'a>(points: &'a [Point], channels: &[Channel]) -> Vec<Request<'a>> {
    let mut requests = Vec::with_capacity(points.len() * channels.len());
    for (point, id) in points.iter().zip((0..).map(PointId)) {
        requests.extend(
            channels
                .iter()
                .map(|&channel| Request { id, point, channel }),
        );
    }
    requests
}

/// Neighbours that have the same point share its number, and so its work.
fn numbered<'a>(pairs: impl Iterator<Item = (&'a Point, Channel)>) -> Vec<Request<'a>> {
    let mut requests: Vec<Request> = Vec::with_capacity(pairs.size_hint().0);
    for (point, channel) in pairs {
        let same = requests.last().filter(|last| last.point == point);
        let id = same.map_or(PointId(requests.len()), |last| last.id);
        requests.push(Request { id, point, channel });
    }
    requests
}

impl Default for Evaluator {
    /// The default settings, on the best back end of this processor.
    fn default() -> Self {
        Self::builder().on(Backend::best())
    }
}

impl fmt::Debug for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator")
            .field("settings", &self.settings)
            .field("backend", &self.backend.name())
            .finish()
    }
}
