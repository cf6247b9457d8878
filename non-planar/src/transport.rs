//! Carries the functions along a path, panel by panel and weight by weight, with a node in each lane.

use waj_numerics::{Complex, Field, Real, Scalar, ScaledSum, first_places, vectorized};

use crate::expansion::Expansion;
use crate::letters::{Letters, rough};
use crate::nodes::{Panel, size};
use crate::plan::Plan;
use crate::rule::{MOST_NODES, Rule, Rules};
use crate::tables::{
    BASE_VALUES, COFACTORS, EQUATIONS, FIRST_FUNCTIONS, FIRST_PRODUCTS, FUNCTIONS, LETTERS, Sums,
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
    /// At the nodes, vector by vector.
    dlogs: Vec<Complex<T>>,
    /// At the nodes.
    functions: Vec<Complex<T>>,
    products: Vec<Complex<T>>,
    /// The integrals of the products of weight four, whose lanes are still to be added up.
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
        (self.integrals).resize(FIRST_PRODUCTS[5] - FIRST_PRODUCTS[4], Complex::ZERO);
        self.record = Record::default();
        let unit = T::Scalar::from_f64(plan.length).exp_m1().recip();
        self.note_sizes();
        for (panel, nodes) in &plan.panels {
            let rule = rules.get(*nodes);
            self.set_dlogs(line, (panel, unit), rule);
            (0..5).for_each(|weight| self.integrate(weight, rule));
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
        let count = Letters::<T>::count();
        let dlogs = first_places(&mut self.dlogs, count * rule.nodes.len() / T::LANES);
        for (first, dlogs) in (0..).step_by(T::LANES).zip(dlogs.chunks_mut(count)) {
            let shares = vectorized!(T, T::load(&rule.nodes[first..]));
            self.letters
                .evaluate(line, &panel.places(&shares, unit), dlogs);
            // For the length, one node of a vector stands for all of them.
            let (lane, mut squares) = (T::LANES / 2, 0.0);
            vectorized!(T, {
                let mut largest = T::ZERO;
                for dlog in &*dlogs {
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

    /// Takes the functions of one weight across a panel.
    #[inline(never)]
    fn integrate(&mut self, weight: usize, rule: &Rule<T::Scalar>) {
        let (vectors, letters) = (rule.nodes.len() / T::LANES, Letters::<T>::count());
        let functions = first_places(&mut self.functions, FIRST_FUNCTIONS[4] * vectors);
        let own = FIRST_PRODUCTS[weight]..FIRST_PRODUCTS[weight + 1];
        let products = first_places(&mut self.products, own.len() * vectors);
        for (product, out) in own.clone().zip(products.chunks_mut(vectors)) {
            in_groups!(add_up(vectors, (&COFACTORS, product), (functions, 0), out));
            let dlogs = self.dlogs[usize::from(LETTERS[product])..].iter();
            vectorized!(T, {
                for (value, &dlog) in out.iter_mut().zip(dlogs.step_by(letters)) {
                    *value *= dlog;
                }
                if weight == 4 {
                    self.integrals[product - own.start] += weighted(&rule.weights, out);
                }
            });
        }
        if weight == 4 {
            return;
        }
        let (mut parts, mut mixture) = ([[Field::ZERO; MOST_NODES]; 2], [Complex::ZERO; 2]);
        let range = FIRST_FUNCTIONS[weight]..FIRST_FUNCTIONS[weight + 1];
        for function in range.clone() {
            let out = &mut functions[function * vectors..][..vectors];
            in_groups!(add_up(
                vectors,
                (&EQUATIONS, function),
                (products, own.start),
                out
            ));
            let start = self.values[function];
            self.values[function] += total(&weighted(&rule.weights, out));
            vectorized!(T, {
                for (first, value) in (0..).step_by(T::LANES).zip(&*out) {
                    value.re.store(&mut parts[0][first..]);
                    value.im.store(&mut parts[1][first..]);
                }
                // Any signs will do that do not follow the order of the functions.
                let sign = T::from_f64(if (function * function % 61) % 2 == 0 {
                    1.0
                } else {
                    -1.0
                });
                for (sum, tail) in mixture.iter_mut().zip(&rule.tails).filter(|_| weight == 3) {
                    *sum = weighted(tail, out).scale_add(sign, *sum);
                }
            });
            in_groups!(antiderivative(vectors, (rule, start), &parts, out));
        }
        let tails = mixture.each_ref().map(total);
        self.record.tail += mean_size(&tails) / (range.len().max(1) as f64).sqrt();
    }

    /// Adds the integrals to the functions of weight four.
    fn finish(&mut self) {
        let integrals = Vec::from_iter(self.integrals.iter().map(total));
        for (function, value) in self.values.iter_mut().enumerate().skip(FIRST_FUNCTIONS[4]) {
            let mut sum = ScaledSum::ZERO;
            for (&number, product) in EQUATIONS.terms(function) {
                sum.add(
                    integrals[product - FIRST_PRODUCTS[4]],
                    Field::from_limbs(number),
                );
            }
            *value += sum.total();
        }
    }
}
