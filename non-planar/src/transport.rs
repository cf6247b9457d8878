//! Carries the functions along a path, panel by panel and weight by weight, with a node in each lane.
//!
//! Weight four is integrated by parts: ∫ g dlog W = g log W − ∫ log W dg, where the logarithms start from zero. So weight three
//! needs no values at the nodes. For a Gauss rule the two sides are equal, even if a pole of the letter is not resolved.

use waj_numerics::{Complex, Field, Real, Scalar, ScaledSum, first_places, vectorized};

use crate::expansion::Expansion;
use crate::letters::{Letters, rough};
use crate::nodes::{Panel, size};
use crate::plan::Plan;
use crate::rule::{MOST_NODES, Rule, Rules};
use crate::tables::{
    BASE_VALUES, COFACTORS, EQUATIONS, FIRST_FUNCTIONS, FIRST_MOMENTS, FIRST_PRODUCTS, FUNCTIONS,
    LETTERS, MOMENTS, Sums,
};

/// What a path has shown of its errors.
#[derive(Clone, Copy, Debug, Default)]
pub struct Record {
    /// The integral of the dlogs' root mean square.
    pub length: f64,
    /// The most that a dlog adds at one node. It is large if the node is close to a pole.
    pub peak: f64,
    /// For each weight, the largest root mean square of the functions at the end of a panel.
    pub sizes: [f64; 5],
    /// The sum over the panels of the typical last Legendre coefficients at weight three.
    pub tail: f64,
}

/// The memory of an integration in `T`. A list at the nodes has a run of vectors for each of its items.
pub struct Transport<T: Real> {
    pub letters: Letters<T>,
    /// The functions at the end of the last panel. Those of weight four wait for [`Transport::finish`].
    pub values: Vec<Complex<T::Scalar>>,
    pub record: Record,
    /// At the nodes.
    dlogs: Vec<Complex<T>>,
    functions: Vec<Complex<T>>,
    products: Vec<Complex<T>>,
    /// The logarithm of each letter at the end of the last panel, and at the nodes times their weights.
    logarithms: Vec<Complex<T::Scalar>>,
    weighted_logarithms: Vec<Complex<T>>,
    /// ∫ log W dg for each moment. Their lanes are still to be added up.
    integrals: Vec<Complex<T>>,
}

impl<T: Real> Default for Transport<T> {
    fn default() -> Self {
        Self {
            letters: Letters::default(),
            values: Vec::new(),
            record: Record::default(),
            dlogs: Vec::new(),
            functions: Vec::new(),
            products: Vec::new(),
            logarithms: Vec::new(),
            weighted_logarithms: Vec::new(),
            integrals: Vec::new(),
        }
    }
}

/// Calls `$work::<T, N>(first, …)` on groups of `N` vectors that cover so many. One limb needs several sums in flight.
macro_rules! in_groups {
    ($work:ident($vectors:expr, $($argument:expr),*)) => {
        let mut first = 0;
        while first < $vectors {
            first += match $vectors - first {
                4.. if const { T::LIMBS == 1 } => $work::<T, 4>(first, $($argument),*),
                3 if const { T::LIMBS == 1 } => $work::<T, 3>(first, $($argument),*),
                2 if const { T::LIMBS == 1 } => $work::<T, 2>(first, $($argument),*),
                _ => $work::<T, 1>(first, $($argument),*),
            };
        }
    };
}

/// Writes one of some sums of a list at the nodes, which starts with the item `offset`. Returns `N`.
#[inline(never)]
fn add_up<T: Real, const N: usize>(
    first: usize,
    (list, sum): (&Sums, usize),
    (items, offset): (&[Complex<T>], usize),
    out: &mut [Complex<T>],
) -> usize {
    vectorized!(T, {
        let mut sums = [ScaledSum::ZERO; N];
        for (&number, place) in list.terms(sum) {
            let own = &items[(place - offset) * out.len() + first..][..N];
            for k in 0..N {
                sums[k].add(own[k], T::from_limbs(number));
            }
        }
        for k in 0..N {
            out[first + k] = sums[k].total();
        }
    });
    N
}

/// Writes `start` plus the integral up to each node. Returns `N`.
#[inline(never)]
fn antiderivative<T: Real, const N: usize>(
    first: usize,
    (rule, start): (&Rule<T::Scalar>, Complex<T::Scalar>),
    [re, im]: &[[T::Scalar; MOST_NODES]; 2],
    out: &mut [Complex<T>],
) -> usize {
    vectorized!(T, {
        let mut sums = [ScaledSum::ZERO; N];
        for ((weights, &re), &im) in rule.partial.chunks_exact(rule.nodes.len()).zip(re).zip(im) {
            let value = Complex::new(T::splat(re), T::splat(im));
            let weights = &weights[first * T::LANES..][..N * T::LANES];
            for k in 0..N {
                sums[k].add(value, T::load(&weights[k * T::LANES..]));
            }
        }
        for k in 0..N {
            out[first + k] = sums[k].total() + Complex::splat(start);
        }
    });
    N
}

/// Turns some values at the nodes into their integrals up to each node, and moves `start` to the end of the panel.
#[inline(never)]
fn integrate<T: Real>(
    rule: &Rule<T::Scalar>,
    start: &mut Complex<T::Scalar>,
    values: &mut [Complex<T>],
) {
    let (mut parts, whole) = (
        [[Field::ZERO; MOST_NODES]; 2],
        total(&weighted(&rule.weights, values)),
    );
    vectorized!(T, {
        for (first, value) in (0..).step_by(T::LANES).zip(&*values) {
            value.re.store(&mut parts[0][first..]);
            value.im.store(&mut parts[1][first..]);
        }
    });
    in_groups!(antiderivative(values.len(), (rule, *start), &parts, values));
    *start += whole;
}

/// Adds the products of a differential with the logarithms of some letters to their `integrals`.
#[inline(never)]
fn add_moments<T: Real>(
    differential: &[Complex<T>],
    (letters, logarithms): (&[u8], &[Complex<T>]),
    integrals: &mut [Complex<T>],
) {
    vectorized!(T, {
        for (&letter, integral) in letters.iter().zip(integrals) {
            let logarithm = &logarithms[usize::from(letter) * differential.len()..];
            let (mut real, mut imaginary) = (ScaledSum::ZERO, ScaledSum::ZERO);
            for (&own, logarithm) in differential.iter().zip(logarithm) {
                real.add(own, logarithm.re);
                imaginary.add(own, logarithm.im);
            }
            *integral += real.total() + imaginary.total().mul_i();
        }
    });
}

/// One of some sums of a list of numbers, which starts with the item `offset`.
#[inline(never)]
fn combination<S: Scalar>(
    list: &Sums,
    sum: usize,
    (items, offset): (&[Complex<S>], usize),
) -> Complex<S> {
    vectorized!(S, {
        let mut total = ScaledSum::ZERO;
        for (&number, place) in list.terms(sum) {
            total.add(items[place - offset], S::from_limbs(number));
        }
        total.total()
    })
}

/// The sum of some values at the nodes times their weights, lane by lane.
#[inline(never)]
fn weighted<T: Real>(weights: &[T::Scalar], values: &[Complex<T>]) -> Complex<T> {
    vectorized!(T, {
        let mut sum = ScaledSum::ZERO;
        for (weights, &value) in weights.chunks_exact(T::LANES).zip(values) {
            sum.add(value, T::load(weights));
        }
        sum.total()
    })
}

#[inline(never)]
fn total<T: Real>(value: &Complex<T>) -> Complex<T::Scalar> {
    vectorized!(T, Complex::new(value.re.sum_lanes(), value.im.sum_lanes()))
}

fn mean_size<S: Scalar>(values: &[Complex<S>]) -> f64 {
    let squares: f64 = values.iter().map(|&own| rough(own).norm_sqr()).sum();
    (squares / values.len().max(1) as f64).sqrt()
}

impl<T: Real> Transport<T> {
    /// From the base point with a leg as the jet to the end of a line. The roots must be those of the base point.
    pub fn carry(
        &mut self,
        jet: usize,
        line: &Expansion<T::Scalar>,
        plan: &Plan,
        rules: &Rules<T::Scalar>,
    ) {
        let base = &BASE_VALUES.as_chunks().0[(jet - 2) * FUNCTIONS..][..FUNCTIONS];
        self.values.clear();
        (self.values).extend(
            base.iter().map(|&[re, im]| {
                Complex::new(T::Scalar::from_limbs(re), T::Scalar::from_limbs(im))
            }),
        );
        self.integrals.clear();
        self.integrals.resize(MOMENTS.len(), Complex::ZERO);
        self.logarithms.clear();
        (self.logarithms).resize(Letters::<T>::count(), Complex::ZERO);
        self.record = Record::default();
        let unit = T::Scalar::from_f64(plan.length).exp_m1().recip();
        self.note_sizes();
        for (panel, nodes) in &plan.panels {
            let rule = rules.get(*nodes);
            self.set_dlogs(line, (panel, unit), rule);
            self.set_logarithms(rule);
            (0..4).for_each(|weight| self.integrate(weight, rule));
            self.note_sizes();
        }
        self.finish();
        self.note_sizes();
    }

    fn note_sizes(&mut self) {
        for (size, ends) in self.record.sizes.iter_mut().zip(FIRST_FUNCTIONS.windows(2)) {
            *size = size.max(mean_size(&self.values[ends[0]..ends[1]]));
        }
    }

    #[inline(never)]
    fn set_dlogs(
        &mut self,
        line: &Expansion<T::Scalar>,
        (panel, unit): (&Panel, T::Scalar),
        rule: &Rule<T::Scalar>,
    ) {
        let (count, vectors) = (Letters::<T>::count(), rule.nodes.len() / T::LANES);
        let all = first_places(&mut self.dlogs, count * vectors);
        let dlogs = first_places(&mut self.products, count);
        for first in (0..rule.nodes.len()).step_by(T::LANES) {
            let shares = vectorized!(T, T::load(&rule.nodes[first..]));
            self.letters
                .evaluate(line, &panel.places(&shares, unit), dlogs);
            // For the length, one node of a vector stands for all of them.
            let (lane, mut squares) = (T::LANES / 2, 0.0);
            vectorized!(T, {
                let mut largest = T::ZERO;
                for (dlog, own) in dlogs.iter().zip(all.chunks_mut(vectors)) {
                    own[first / T::LANES] = *dlog;
                    squares += rough(dlog.lane(lane)).norm_sqr();
                    largest = largest.max(size(*dlog));
                }
                largest *= T::load(&rule.weights[first..]);
                for lane in 0..T::LANES {
                    self.record.peak = self.record.peak.max(largest.lane(lane).to_f64());
                }
            });
            let weights = rule.weights[first..][..T::LANES].iter();
            let weight: f64 = weights.map(|own| own.to_f64()).sum();
            self.record.length += weight * (squares / count as f64).sqrt();
        }
    }

    #[inline(never)]
    fn set_logarithms(&mut self, rule: &Rule<T::Scalar>) {
        let vectors = rule.nodes.len() / T::LANES;
        let all = first_places(
            &mut self.weighted_logarithms,
            self.logarithms.len() * vectors,
        );
        all.copy_from_slice(&self.dlogs[..all.len()]);
        for (own, start) in all.chunks_mut(vectors).zip(&mut self.logarithms) {
            integrate(rule, start, own);
            vectorized!(T, {
                for (value, weights) in own.iter_mut().zip(rule.weights.chunks_exact(T::LANES)) {
                    *value = *value * T::load(weights);
                }
            });
        }
    }

    /// Takes the functions of one weight across a panel.
    #[inline(never)]
    fn integrate(&mut self, weight: usize, rule: &Rule<T::Scalar>) {
        let vectors = rule.nodes.len() / T::LANES;
        let functions = first_places(&mut self.functions, (FIRST_FUNCTIONS[3] + 1) * vectors);
        let own = FIRST_PRODUCTS[weight]..FIRST_PRODUCTS[weight + 1];
        let products = first_places(&mut self.products, own.len() * vectors);
        for (product, out) in own.clone().zip(products.chunks_mut(vectors)) {
            in_groups!(add_up(vectors, (&COFACTORS, product), (functions, 0), out));
            let dlogs = &self.dlogs[usize::from(LETTERS[product]) * vectors..];
            vectorized!(T, {
                for (value, &dlog) in out.iter_mut().zip(dlogs) {
                    *value *= dlog;
                }
            });
        }
        let mut mixture = [Complex::ZERO; 2];
        let range = FIRST_FUNCTIONS[weight]..FIRST_FUNCTIONS[weight + 1];
        for (place, function) in range.clone().enumerate() {
            let out = &mut functions[function.min(FIRST_FUNCTIONS[3]) * vectors..][..vectors];
            let (sum, items) = ((&EQUATIONS, function), (&*products, own.start));
            in_groups!(add_up(vectors, sum, items, out));
            if weight < 3 {
                integrate(rule, &mut self.values[function], out);
                continue;
            }
            self.values[function] += total(&weighted(&rule.weights, out));
            vectorized!(T, {
                // Any signs will do that do not follow the order of the functions.
                let sign = T::from_f64([1.0, -1.0][function * function % 61 % 2]);
                for (sum, tail) in mixture.iter_mut().zip(&rule.tails) {
                    *sum = weighted(tail, out).scale_add(sign, *sum);
                }
            });
            let moments = FIRST_MOMENTS[place]..FIRST_MOMENTS[place + 1];
            let letters = (&MOMENTS[moments.clone()], &self.weighted_logarithms[..]);
            add_moments(out, letters, &mut self.integrals[moments]);
        }
        let tails = mixture.each_ref().map(total);
        self.record.tail += mean_size(&tails) / (range.len().max(1) as f64).sqrt();
    }

    /// Adds the moments to the functions of weight four.
    #[inline(never)]
    fn finish(&mut self) {
        let mut moments = Vec::from_iter(self.integrals.iter().map(total));
        let third = self.values[FIRST_FUNCTIONS[3]..].iter();
        vectorized!(T::Scalar, {
            for (&function, ends) in third.zip(FIRST_MOMENTS.windows(2)) {
                for place in ends[0]..ends[1] {
                    let logarithm = self.logarithms[usize::from(MOMENTS[place])];
                    moments[place] = function * logarithm - moments[place];
                }
            }
        });
        let products = FIRST_PRODUCTS[4]..FIRST_PRODUCTS[5];
        let products =
            Vec::from_iter(products.map(|own| combination(&COFACTORS, own, (&moments, 0))));
        for (function, value) in self.values.iter_mut().enumerate().skip(FIRST_FUNCTIONS[4]) {
            *value += combination(&EQUATIONS, function, (&products, FIRST_PRODUCTS[4]));
        }
    }
}
