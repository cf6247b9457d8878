//! The error estimate.
//!
//! Each source of error is a size that the integration has met, times a constant, and the sources
//! add in quadrature. The constants are fitted to the true errors of 26,000 LHC-like,
//! soft, collinear, planar and recoil-free cases in all regions. The fit is good to a factor of two
//! in four cases of five, and `MARGIN` covers the rest.

use crate::closed_forms::error_of_series;
use crate::goal::Goal;

const MARGIN: f64 = 4.0;
/// By the number of limbs, what one operation rounds, in units of ε. The wide types round more, since
/// their sums are anchored, and the rules of quad-double have no wider type to be made in.
const ROUNDING: [f64; 4] = [1.0, 20.0, 20.0, 200.0];
/// An error of truncation at weight four is always allowed up to this times the logarithms times the
/// rounding of weight three, which would hide it. The second is for the wide types, whose unit is larger.
const HIDDEN_BY_ROUNDING: [f64; 2] = [4.0, 1.6];

/// What a panel has met at one weight.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sizes {
    /// The largest monomial in the differentials.
    pub(crate) monomial: f64,
    /// The sum over the nodes and the letters of the squared dlogs, times the squared coefficients
    /// that they have. It is large if a node is near a letter's zero.
    pub(crate) squared_dlogs: f64,
}

/// What the planning and weight three have found out about a panel.
#[derive(Clone, Copy, Default)]
pub(crate) struct Report {
    pub(crate) nodes: usize,
    /// The tail that is foreseen for the dlogs.
    pub(crate) planned_tail: f64,
    /// The variance, in units of ε², of the sum over the nodes of the dlog of an invariant or a
    /// singular recoil. It is large where a path to a nearly planar point skirts a zero.
    pub(crate) dlog_variance: f64,
    /// The same for the squares of the real roots, each times its root, as the odd functions are.
    pub(crate) root_variance: f64,
    pub(crate) third: Sizes,
    /// The largest sum over the nodes of the size of a differential.
    pub(crate) variation: f64,
    /// The largest of the differentials' last rows of the rule.
    pub(crate) tail: f64,
}

fn in_quadrature<const N: usize>(terms: [f64; N]) -> f64 {
    terms.iter().map(|term| term * term).sum::<f64>().sqrt()
}

/// The error that one operation makes.
fn rounding_unit(goal: &Goal) -> f64 {
    goal.epsilon * ROUNDING[goal.limbs - 1]
}

impl Report {
    /// At weight three, in units of `rounding_unit`.
    fn rounding(&self) -> f64 {
        let per_monomial = in_quadrature([
            4.1,
            0.04 * self.third.squared_dlogs.sqrt(),
            0.5 * self.dlog_variance.sqrt(),
        ]);
        in_quadrature([per_monomial * self.third.monomial, 0.48 * self.variation])
    }

    /// At weights three and four. The tail is carried on by two orders, to the first that is left out.
    fn truncation(&self, goal: &Goal) -> [f64; 2] {
        let decay = (self.tail / self.third.monomial)
            .powf(2.0 / self.nodes as f64)
            .min(1.0);
        // A tail has rounding errors of its own. Those of f64 hint at poles near the nodes,
        // but what anchored sums add to them says nothing.
        let noise = self.rounding() * if goal.limbs == 1 { 1.0 } else { 1.8 };
        let signal = (self.tail - noise * rounding_unit(goal)).max(0.0);
        let third = 3.1 * decay * (2.0 * signal + self.tail.min(noise * goal.epsilon));
        // A tail can be small by chance, and the crossed root's singularities show only at weight four.
        // A plan falls short only where a root vanishes at the end, and the odd functions with it.
        let foreseen = self.planned_tail.min(goal.dlog_tail()) * goal.magnitude.powi(2);
        let unseen = 8.0 * foreseen * goal.magnitude;
        [
            (third + 6.0 * decay * signal).max(0.3 * foreseen),
            in_quadrature([4.5 * goal.total_logarithm() * third, unseen]),
        ]
    }

    /// The error of truncation over what is allowed to a panel that is this `part` of the path.
    pub(crate) fn excess(&self, goal: &Goal, part: f64) -> f64 {
        let rounding = HIDDEN_BY_ROUNDING[usize::from(goal.limbs > 1)]
            * goal.total_logarithm()
            * self.rounding()
            * rounding_unit(goal);
        let allowed = goal.truncation() * part / MARGIN;
        self.truncation(goal)[1] / allowed.max(rounding)
    }
}

/// The errors along a path so far, and the sizes that they still have to be multiplied by.
#[derive(Clone, Default)]
pub(crate) struct Errors {
    /// At weights three and four, in units of `rounding_unit`.
    rounding: [f64; 2],
    /// What weight four has inherited from weight three, in the same units.
    inherited: f64,
    /// What its own sums have rounded, likewise. These two add up over the panels, and do not average.
    accumulated: f64,
    truncation: [f64; 2],
    /// At weight four, with its margin.
    slicing: f64,
    /// The largest monomials in their differentials.
    monomials: [f64; 2],
    /// Those of weight three, which multiply the errors of the closed forms.
    squared_dlogs: f64,
}

impl Errors {
    pub(crate) fn add_panel(&mut self, goal: &Goal, report: &Report, fourth: Sizes) {
        self.rounding[0] = in_quadrature([self.rounding[0], report.rounding()]);
        // Weight four integrates all the errors that weight three has gathered, and adds its own.
        self.inherited += 0.075 * self.rounding[0] * fourth.squared_dlogs.sqrt();
        self.accumulated += 5.5 * fourth.monomial;
        self.squared_dlogs += report.third.squared_dlogs;
        let cancelled = in_quadrature([
            1.1 * report.dlog_variance.sqrt(),
            5.6 * report.root_variance.sqrt(),
        ]);
        self.rounding[1] = in_quadrature([self.rounding[1], fourth.monomial * cancelled]);
        // Towards a singularity, panels are alike, and so are their errors.
        for (sum, term) in self.truncation.iter_mut().zip(report.truncation(goal)) {
            *sum += term;
        }
        for (largest, sizes) in self.monomials.iter_mut().zip([report.third, fourth]) {
            *largest = largest.max(sizes.monomial);
        }
    }

    pub(crate) fn add_slicing(&mut self, error: f64) {
        self.slicing += error;
    }

    /// The errors of weights one to four at the point's own scale, given the `largest` function of
    /// weight three and of weight four.
    pub(crate) fn at_end(&self, goal: &Goal, largest: [f64; 2]) -> [f64; 4] {
        let unit = rounding_unit(goal);
        let series = error_of_series(goal.bits(), goal.magnitude);
        let shortening = 0.4 * series * self.squared_dlogs.sqrt();
        let fourth_rounding = in_quadrature([
            self.rounding[1],
            self.inherited,
            self.accumulated,
            0.62 * largest[1],
            // The change of scale multiplies the lower weights' errors.
            3.2 * self.rounding[0] * goal.logarithm,
            7.0 * self.monomials[0] * goal.logarithm.powi(2),
            8.0 * self.monomials[1] * goal.root_logarithm,
        ]);
        let third = [
            unit * in_quadrature([self.rounding[0], 0.3 * largest[0]]),
            self.truncation[0],
            shortening,
        ];
        let fourth = [
            unit * fourth_rounding,
            self.truncation[1],
            30.0 * series * self.monomials[0],
            shortening * goal.total_logarithm(),
            self.slicing / MARGIN,
        ];
        let magnitude = goal.magnitude + goal.logarithm;
        let closed = 2.0 * goal.epsilon + goal.path_error;
        [
            closed * magnitude,
            closed * magnitude.powi(2),
            MARGIN * in_quadrature(third) + goal.path_error * magnitude.powi(3),
            MARGIN * in_quadrature(fourth) + goal.path_error * magnitude.powi(4),
        ]
    }
}
