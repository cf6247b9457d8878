//! Divides a route into panels, and chooses the nodes of each. All of it is done in f64.
//!
//! The singularities of the functions are the zeros of the invariants, the roots and the recoil. The last Legendre coefficients
//! of their dlogs, on a short trial rule, tell how fast any rule converges. Their phases tell whether the route has
//! strayed so far from the line that it might go round a singularity.

use std::f64::consts::PI;

use waj_numerics::{Complex, DoubleDouble, Field, Lanes, MAX_LANES, Mask, vectorized};

use crate::expansion::{Expansion, HAZARDS};
use crate::nodes::{Panel, Powers, size};
use crate::route::{Route, is_sigma};
use crate::rule::Rules;
use crate::tables::{INVARIANTS, SQUARES};

pub static DOUBLE_RULES: Rules<f64> = Rules::new::<DoubleDouble>();

const TRIAL_NODES: usize = 24;
const FEWEST_NODES: usize = 16;

/// A pole's Legendre coefficients are about this times ρ⁻ᵏ.
const POLE_STRENGTH: f64 = 30.0;

/// A trial whose tail is larger says only that the panel is too long.
const LARGEST_TAIL: f64 = 0.1;

/// A panel with this share of its arc is taken as it is, and the error estimate tells what it cost.
const SHORTEST: f64 = 1e-9;

/// The half turns by which the phase of a Σ₅ may differ from that on the line.
const STRAY: f64 = 0.6;

const MOST_PANELS: usize = 300;
const ATTEMPTS: u32 = 6;

/// What the panels must meet.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The last Legendre coefficients of the dlogs.
    pub tail: f64,
    pub most_nodes: usize,
    /// Wide rules take long to make, so there are fewer of them.
    pub step: usize,
    /// With more than zero the path stays closer to the line.
    pub first_attempt: u32,
}

/// The way to a point.
#[derive(Default)]
pub struct Plan {
    /// The value of w at the base point.
    pub length: f64,
    /// Each with its number of nodes.
    pub panels: Vec<(Panel, usize)>,
    /// By how much the dlogs magnify roundings, where the recoil or a root is small.
    pub cancellation: f64,
}

/// What the trial rule finds on a panel.
struct Trial {
    tail: f64,
    /// Whether the real part of an invariant or of the recoil has changed its sign.
    has_strayed: bool,
    /// The change in each square's phase.
    turns: [f64; SQUARES.len()],
    cancellation: f64,
}

#[inline(never)]
fn trial<L: Lanes>(
    line: &Expansion<f64>,
    (panel, length): (&Panel, f64),
    powers: &mut Powers<L>,
) -> Trial {
    let (rule, unit) = (DOUBLE_RULES.get(TRIAL_NODES), length.exp_m1().recip());
    let hazards = line.hazards();
    vectorized!(L, {
        let (mut sums, mut cancellation) = ([[Complex::<L>::ZERO; 3]; HAZARDS], L::ZERO);
        let mut has_strayed = false;
        for first in (0..TRIAL_NODES).step_by(L::LANES) {
            let t = panel.places(&L::load(&rule.nodes[first..]), unit);
            powers.set(&t);
            let weight = L::load(&rule.weights[first..]);
            for (place, [whole, last, other]) in sums.iter_mut().enumerate() {
                let own = powers.sum(hazards[place]);
                let mut magnification = powers.size(hazards[place]) / size(own.value);
                // The dlog of a root multiplies functions that vanish with it.
                if place > INVARIANTS {
                    magnification = magnification.sqrt();
                } else {
                    let at_base = hazards[place].coefficients().last().copied();
                    let aligned = own.value.re * L::splat(at_base.unwrap_or_default());
                    has_strayed |= aligned.less(L::ZERO).any();
                }
                let dlog = own.dlog();
                *whole = dlog.scale_add(weight, *whole);
                *last = dlog.scale_add(L::load(&rule.tails[0][first..]), *last);
                *other = dlog.scale_add(L::load(&rule.tails[1][first..]), *other);
                cancellation += size(dlog) * magnification * weight;
            }
        }
        let mut found = Trial {
            tail: 0.0,
            has_strayed,
            turns: [0.0; SQUARES.len()],
            cancellation: cancellation.sum_lanes(),
        };
        for (turn, [whole, ..]) in found.turns.iter_mut().zip(&sums[INVARIANTS + 1..]) {
            *turn = whole.im.sum_lanes();
        }
        for [_, last, other] in &sums {
            for part in [last.re, last.im, other.re, other.im] {
                found.tail = found.tail.max(part.sum_lanes().abs());
            }
        }
        found
    })
}

impl Plan {
    /// `None` if no route is found, as at a point that is singular.
    pub fn new<L: Lanes>(
        line: &Expansion<f64>,
        goal: Goal,
        powers: &mut Powers<L>,
    ) -> Option<Self> {
        let mut attempts = goal.first_attempt..ATTEMPTS;
        attempts.find_map(|attempt| {
            let route = Route::new(line, attempt, powers);
            Self::along(line, &route, goal, powers)
        })
    }

    fn along<L: Lanes>(
        line: &Expansion<f64>,
        route: &Route,
        goal: Goal,
        powers: &mut Powers<L>,
    ) -> Option<Self> {
        let (mut plan, mut turns, length) = (Self::default(), [0.0; SQUARES.len()], route.length);
        let most = goal.most_nodes as f64;
        for (&arc, expected) in route.arcs.iter().zip(route.half_turns.windows(2)) {
            let (mut start, mut parts) = (1.0, 1.0);
            while start > 0.0 {
                let end = start - start / parts;
                let panel = Panel { arc, start, end };
                let found = trial(line, (&panel, length), powers);
                (!found.has_strayed).then_some(())?;
                let tail = found.tail.clamp(f64::EPSILON, LARGEST_TAIL);
                let decay = (tail / POLE_STRENGTH).ln() / (TRIAL_NODES - 2) as f64;
                let needed = (goal.tail / POLE_STRENGTH).ln() / decay + 2.0;
                if (needed > most || tail == LARGEST_TAIL) && start - end > SHORTEST {
                    parts = (parts * needed / most).max(1.3 * parts).ceil();
                    continue;
                }
                let nodes = (needed.min(most).ceil() as usize).max(FEWEST_NODES);
                (plan.panels).push((panel, nodes.next_multiple_of(goal.step.max(MAX_LANES))));
                (plan.panels.len() <= MOST_PANELS).then_some(())?;
                plan.cancellation += found.cancellation;
                (turns.iter_mut().zip(found.turns)).for_each(|(sum, turn)| *sum += turn);
                is_between(&turns, [&expected[0], &expected[1]]).then_some(())?;
                (start, parts) = (end, ((parts - 1.0) / 3.0).ceil().max(1.0));
            }
        }
        let last = route.half_turns.last()?;
        is_between(&turns, [last; 2]).then_some(Self { length, ..plan })
    }
}

/// Whether the phase of each Σ₅ is near the range between two numbers of half turns. A zero that it went round would add two.
///
/// The zeros of the other squares are no singularities, and only change the signs of the odd functions.
fn is_between(turns: &[f64], [first, second]: [&[f64; SQUARES.len()]; 2]) -> bool {
    let mut sigmas = (0..SQUARES.len()).filter(|&square| is_sigma(SQUARES[square][1]));
    sigmas.all(|square| {
        let [a, b] = [first[square], second[square]];
        (a.min(b) - STRAY..a.max(b) + STRAY).contains(&(turns[square] / PI))
    })
}
