//! Helicity amplitudes from momenta, in any number type.
//!
//! The unit of work is a [`Task`]: a point, and the choice of the parton that is the gluon. Each
//! task has a SIMD lane. The quark line can run either way, and the production amplitudes are
//! evaluated once in each of these two orientations. Their mirror images are the amplitudes of the
//! other orientation with the photon on the antiquark's side, and the charge of the W boson changes
//! only the factors and the decay current. So one task gives four channels in every helicity, and
//! three tasks give all twelve.

mod decay;
pub(crate) mod formulas;
mod functions;
mod kinematics;
mod production;
mod spinor;

use std::ops::Range;

use waj_numerics::{
    Backend, Complex, DoubleDouble, Field, Job, Lanes, QuadDouble, Real, Scalar, vectorized,
};

use self::decay::{Current, Weights};
use self::formulas::{Body, Formula, Production};
use self::kinematics::Kinematics;
use self::production::{Basis, Orientation, Scratch};
use crate::channel::{Charge, Parton};
use crate::{Channel, Helicity, Part, Point, Precision, Scale};

/// A point, and the parton that is its gluon.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub point: &'a Point,
    pub gluon: Parton,
    /// The scale μ of the results: the power of two nearest to √ŝ in GeV.
    pub scale: Scale,
    /// The invariant of the other two partons, for each of legs 2, 3 and 4.
    opposite: [f64; 3],
    /// Whether this is the repeat from which errors are estimated.
    pub shaken: bool,
}

impl<'a> Task<'a> {
    pub fn new(point: &'a Point, gluon: Parton) -> Self {
        let opposite = [[3, 4], [2, 4], [2, 3]].map(|legs| point.invariant(&legs));
        let scale = Scale::of_positive((0.5 * opposite[1].log2()).round().exp2());
        Self {
            point,
            gluon,
            scale,
            opposite,
            shaken: false,
        }
    }

    /// The same point with another gluon.
    pub fn with_gluon(self, gluon: Parton) -> Self {
        Self { gluon, ..self }
    }

    /// The gluon's invariants with the two ends of the quark line, in GeV².
    pub fn dipoles(&self) -> [f64; 2] {
        let gluon = self.gluon as usize - 1;
        [
            self.opposite[(gluon + 1) % 3],
            self.opposite[(gluon + 2) % 3],
        ]
    }

    /// The scale μ in the working unit. A repeat changes the unit, and with it every rounding.
    fn stretch(&self) -> f64 {
        if self.shaken {
            std::f64::consts::LN_2
        } else {
            1.0
        }
    }
}

/// The whole amplitude for one charge of the W boson, or one of its sub-amplitudes.
#[derive(Clone, Copy)]
pub(crate) struct Sum {
    pub charge: Charge,
    pub part: Option<Part>,
}

/// What to compute for each task.
///
/// A task's values are laid out by orientation, sum, [row](Formula::rows) and helicity.
#[derive(Clone)]
pub(crate) struct Plan {
    pub w_mass: f64,
    pub w_width: f64,
    pub formulas: Vec<&'static Formula>,
    /// Those of one charge stand together.
    pub sums: Vec<Sum>,
}

impl Plan {
    /// How many rows each sum has.
    pub fn rows(&self) -> usize {
        self.formulas
            .iter()
            .map(|formula| formula.rows().end)
            .max()
            .unwrap_or(0)
    }

    /// Where the rows of a channel stand among those of its task, if each sum has `rows`.
    pub fn locate(&self, channel: Channel, rows: usize) -> Range<usize> {
        let is_own = |sum: &&Sum| sum.charge == channel.charge();
        let before = self.sums.iter().take_while(|sum| !is_own(sum)).count();
        let first = usize::from(channel.orientation().reversed) * self.sums.len() + before;
        first * rows..(first + self.sums.iter().filter(is_own).count()) * rows
    }
}

/// One row of results: a value for each helicity.
pub(crate) type Row = [crate::Complex; 4];

/// Evaluates tasks in one arithmetic, and appends the rows of each to the last argument.
pub(crate) type Runner<'a> = &'a dyn Fn(&Plan, &[Task<'_>], Precision, &mut Vec<Row>);

/// The [`Runner`] of a back end.
pub(crate) fn run(
    backend: Backend,
    plan: &Plan,
    tasks: &[Task<'_>],
    precision: Precision,
    rows: &mut Vec<Row>,
) {
    struct OnLanes<'a>(&'a Plan, &'a [Task<'a>], Precision, &'a mut Vec<Row>);

    impl Job for OnLanes<'_> {
        type Output = ();

        fn run<T: Lanes>(self) {
            let Self(plan, tasks, precision, rows) = self;
            match precision {
                Precision::DoubleDouble => run_in::<DoubleDouble<T>>(plan, tasks, rows),
                _ => run_in::<T>(plan, tasks, rows),
            }
        }
    }

    match precision {
        Precision::QuadDouble => run_in::<QuadDouble>(plan, tasks, rows),
        _ => backend.run(OnLanes(plan, tasks, precision, rows)),
    }
}

/// Evaluates tasks in one number type.
pub(crate) fn run_in<T: Real>(plan: &Plan, tasks: &[Task<'_>], rows: &mut Vec<Row>) {
    let weight = plan
        .formulas
        .iter()
        .map(|formula| formula.weight())
        .max()
        .unwrap_or(0);
    let mut scratch = Scratch::new();
    let mut assembly = Assembly::new(plan);
    for vector in tasks.chunks(T::LANES) {
        let kinematics = Kinematics::new(vector);
        assembly.start(&kinematics);
        let orientations =
            [false, true].map(|reversed| Orientation::new(&kinematics, reversed, weight));
        for formula in &plan.formulas {
            for (side, orientation) in orientations.iter().enumerate() {
                assembly.add(
                    formula,
                    side,
                    &mut orientation.basis(formula.monomials, &mut scratch),
                );
            }
        }
        for lane in 0..vector.len() {
            let round = |z: &Complex<T>| {
                crate::Complex::new(z.re.lane(lane).to_f64(), z.im.lane(lane).to_f64())
            };
            rows.extend(assembly.values.iter().map(|row| row.each_ref().map(round)));
        }
    }
}

/// The sums of one vector of tasks, as the production amplitudes are added to them.
struct Assembly<'a, T> {
    plan: &'a Plan,
    rows: usize,
    plain: Current<T>,
    ends_sign: T,
    weights: Vec<Weights<T>>,
    values: Vec<[Complex<T>; 4]>,
}

impl<'a, T: Real> Assembly<'a, T> {
    fn new(plan: &'a Plan) -> Self {
        let rows = plan.rows();
        let values = vec![[Complex::ZERO; 4]; 2 * plan.sums.len() * rows];
        Self {
            plan,
            rows,
            plain: Current::ZERO,
            ends_sign: T::ONE,
            weights: Vec::new(),
            values,
        }
    }

    fn start(&mut self, kinematics: &Kinematics<T>) {
        let plan = self.plan;
        self.plain = Current::plain(kinematics);
        self.ends_sign = kinematics.ends_sign;
        self.weights.clear();
        self.weights.extend(
            plan.sums
                .iter()
                .map(|&sum| Weights::new(kinematics, plan, sum)),
        );
        self.values.fill([Complex::ZERO; 4]);
    }

    /// Where a row of a sum stands. `side` is 0 or 1, for the two orientations.
    #[inline(always)]
    fn index(&self, side: usize, sum: usize, row: usize) -> usize {
        (side * self.weights.len() + sum) * self.rows + row
    }

    fn add(&mut self, formula: &Formula, side: usize, basis: &mut Basis<'_, T>) {
        match &formula.body {
            Body::Ratio(matrix) => {
                self.add_multiple_of_tree(formula.rows().start, side, basis.ratio(matrix))
            }
            Body::Productions { five, four } => {
                for (helicity, production) in Helicity::ALL.into_iter().zip(five.iter().flatten()) {
                    self.add_five_point(formula.rows(), side, basis, production, helicity);
                }
                if let Some(production) = four {
                    self.add_four_point(formula.rows(), side, basis, production);
                }
            }
        }
    }

    #[inline(never)]
    fn add_multiple_of_tree(&mut self, row: usize, side: usize, ratio: Complex<T>) {
        vectorized!(T, {
            for sum in 0..self.weights.len() {
                let tree = self.index(side, sum, 0);
                for helicity in 0..4 {
                    self.values[tree + row][helicity] = self.values[tree][helicity] * ratio;
                }
            }
        });
    }

    #[inline(never)]
    fn add_five_point(
        &mut self,
        rows: Range<usize>,
        side: usize,
        basis: &mut Basis<'_, T>,
        production: &Production,
        helicity: Helicity,
    ) {
        let forms = basis.forms(production, rows.len());
        vectorized!(T, {
            for (order, row) in rows.enumerate() {
                let direct = forms.attach(order, &self.plain);
                let mirrored = forms.attach_mirrored(order, &self.plain) * self.ends_sign;
                for (sum, weights) in self.weights.iter().enumerate() {
                    let (own, other) = (self.index(side, sum, row), self.index(1 - side, sum, row));
                    self.values[own][helicity as usize] += weights.quark * direct;
                    self.values[other][helicity.flipped() as usize] += weights.antiquark * mirrored;
                }
            }
        });
    }

    #[inline(never)]
    fn add_four_point(
        &mut self,
        rows: Range<usize>,
        side: usize,
        basis: &mut Basis<'_, T>,
        production: &Production,
    ) {
        /// For each photon helicity, the configurations with a gluon of helicity + and −.
        const HELICITIES: [[Helicity; 2]; 2] = [
            [Helicity::PlusPlus, Helicity::PlusMinus],
            [Helicity::MinusPlus, Helicity::MinusMinus],
        ];
        let forms = basis.forms(production, rows.len());
        vectorized!(T, {
            for (order, row) in rows.enumerate() {
                for (sum, weights) in self.weights.iter().enumerate() {
                    let (own, other) = (self.index(side, sum, row), self.index(1 - side, sum, row));
                    for (current, [plus, minus]) in weights.radiative.iter().zip(HELICITIES) {
                        self.values[own][plus as usize] += forms.attach(order, current);
                        self.values[other][minus as usize] -=
                            forms.attach_mirrored(order, current) * self.ends_sign;
                    }
                }
            }
        });
    }
}
