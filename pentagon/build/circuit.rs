//! Short programs for constant linear maps.
//!
//! The rows of these maps have much in common. Two greedy passes find it. The first builds the
//! cheapest row next, from multiples of those already built. The second gives a step of its own to
//! each pair of terms that many rows share. Each step is then scaled so that its coefficients are
//! exact in binary.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;

use crate::source::{Source, slice};
use crate::vector::{Pivot, Vector};

/// A pair of terms gets a step of its own if this many steps have it. The step costs about as much
/// as three terms.
const LEAST_SHARING: usize = 4;
/// About the terms in one function. The compiler's time grows faster than a function's length.
const PART_TERMS: usize = 400;

/// A value times a factor.
pub type Output = (usize, RBig);

/// Values are numbered: first the inputs, and then the steps, each a combination of earlier values.
pub struct Circuit {
    inputs: usize,
    steps: Vec<Vector>,
}

impl Circuit {
    pub fn new(inputs: usize) -> Self {
        Self {
            inputs,
            steps: Vec::new(),
        }
    }

    /// Adds steps for `rows`, which are combinations of the values so far.
    pub fn extend(&mut self, rows: &[Vector]) -> Vec<Output> {
        let mut part = Self::new(self.inputs + self.steps.len());
        let outputs = part.build_rows(rows);
        part.share_pairs();
        self.append(&part, &outputs)
    }

    fn build_rows(&mut self, rows: &[Vector]) -> Vec<Output> {
        let mut outputs = vec![(0, RBig::ZERO); rows.len()];
        let mut built = Vec::new();
        let mut pending: Vec<_> = rows.iter().cloned().enumerate().collect();
        while let Some(next) = (0..pending.len()).min_by_key(|&i| pending[i].1.len()) {
            let (row, _) = pending.remove(next);
            let step = shortened(&rows[row], &built);
            let first = step.terms().next().map(|(value, c)| (value, c.clone()));
            outputs[row] = match first {
                None => continue,
                Some(term) if step.len() == 1 => term,
                Some(_) => {
                    let value = self.inputs + self.steps.len();
                    self.steps.push(step);
                    built.push(Pivot::new(&rows[row], Some(value)));
                    for (_, rest) in &mut pending {
                        *rest = shortened(rest, &built[built.len() - 1..]);
                    }
                    (value, RBig::ONE)
                }
            };
        }
        outputs
    }

    /// The new steps come last, whichever steps need them.
    fn share_pairs(&mut self) {
        loop {
            let mut users = BTreeMap::<_, Vec<usize>>::new();
            for (user, step) in self.steps.iter().enumerate() {
                let terms = step.rounded();
                for (place, &(i, a)) in terms.iter().enumerate() {
                    for &(j, b) in &terms[place + 1..] {
                        let key = (i, j, ((b / a) as f32).to_bits());
                        users.entry(key).or_default().push(user);
                    }
                }
            }
            let mut pairs = Vec::from_iter(users);
            pairs.retain(|pair| pair.1.len() >= LEAST_SHARING);
            pairs.sort_by_key(|pair| std::cmp::Reverse(pair.1.len()));
            let (before, most) = (self.steps.len(), pairs.first().map_or(0, |p| p.1.len()));
            // Counting is slow, so one count serves all pairs that are nearly as common as the first.
            for ((i, j, _), mut users) in pairs {
                users.retain(|&user| self.steps[user].has(i) && self.steps[user].has(j));
                if users.len() < LEAST_SHARING.max(most * 7 / 8) {
                    continue;
                }
                let first = &self.steps[users[0]];
                let pair = Vector::from_iter([(i, RBig::ONE), (j, first.at(j) / first.at(i))]);
                for user in users {
                    let factor = self.steps[user].at(i);
                    let value = self.inputs + self.steps.len();
                    self.steps[user].add_multiple(&-&factor, &pair);
                    self.steps[user].add(value, factor);
                }
                self.steps.push(pair);
            }
            if self.steps.len() == before {
                return;
            }
        }
    }

    /// Puts each step of `part` after those that it needs, and scales it.
    fn append(&mut self, part: &Self, outputs: &[Output]) -> Vec<Output> {
        let mut depths = vec![0; part.inputs + part.steps.len()];
        let mut settled = false;
        while !settled {
            settled = true;
            for (value, step) in (part.inputs..).zip(&part.steps) {
                let depth = 1 + step.terms().map(|term| depths[term.0]).max().unwrap_or(0);
                settled &= std::mem::replace(&mut depths[value], depth) == depth;
            }
        }
        let mut order = Vec::from_iter((part.inputs..).zip(&part.steps));
        order.sort_by_key(|&(value, _)| depths[value]);

        // Each old value is a new one times a factor.
        let mut moved = Vec::from_iter((0..depths.len()).map(|value| (value, RBig::ONE)));
        let term = |moved: &[Output], value: usize, factor: &RBig| {
            (moved[value].0, factor * &moved[value].1)
        };
        for (value, step) in order {
            let step = Vector::from_iter(step.terms().map(|(i, c)| term(&moved, i, c)));
            let content = step.odd_content();
            self.steps.push(step.scaled(&(RBig::ONE / &content)));
            moved[value] = (self.inputs + self.steps.len() - 1, content);
        }
        outputs.iter().map(|(i, c)| term(&moved, *i, c)).collect()
    }

    /// The inputs that the steps and some further values need.
    pub fn inputs_of(&self, values: impl Iterator<Item = usize>) -> BTreeSet<usize> {
        let of_steps = self.steps.iter().flat_map(Vector::terms).map(|term| term.0);
        let all = of_steps.chain(values);
        all.filter(|&value| value < self.inputs).collect()
    }

    /// The terms of each step, as a literal.
    pub fn table(&self) -> String {
        slice(
            self.steps
                .iter()
                .map(|step| format!("&{:?}", exact_terms(step))),
        )
    }

    /// Writes its code, and gives the literal of a `Circuit` of `src/circuit.rs`.
    pub fn write(&self, outputs: &[Output], source: &mut Source) -> String {
        let (mut parts, mut length) = (Vec::<String>::new(), PART_TERMS);
        for (value, step) in (self.inputs..).zip(&self.steps) {
            if length >= PART_TERMS {
                parts.push(String::new());
                length = 0;
            }
            length += step.len();
            let sum = exact_terms(step)
                .into_iter()
                .fold(String::new(), |sum, (i, c)| {
                    if sum.is_empty() {
                        format!("v[{i}].times({c:?})")
                    } else {
                        format!("{sum}.plus(v[{i}], {c:?})")
                    }
                });
            *parts.last_mut().expect("there is a part") +=
                &format!("            v[{value}] = {sum};\n");
        }
        let values = self.inputs + self.steps.len();
        let mut text =
            "    let v = values.first_chunk_mut().expect(\"there is room for the steps\");\n"
                .to_owned();
        for (i, part) in parts.iter().enumerate() {
            text += &format!(
                "    #[inline(never)]\n    fn part{i}<T: Real>(v: &mut [T; {values}]) {{\n\
                 vectorized!(T, move {{\n{part}        }});\n    }}\n    part{i}(v);\n"
            );
        }
        let (number, inputs, growth_bits) =
            (source.circuit(&text), self.inputs, self.growth_bits());
        let outputs = source.row(outputs.iter().map(|(value, c)| (*value, c)));
        format!(
            "Circuit {{ number: {number}, inputs: {inputs}, values: {values}, growth_bits: {growth_bits}, outputs: {outputs} }}"
        )
    }

    /// If the inputs are integers of so many bits less than f64 has, no sum is rounded.
    fn growth_bits(&self) -> i32 {
        // For each value, a bound on it, and a power of two that it is a multiple of.
        let mut values = vec![(1.0, 1.0); self.inputs];
        for step in &self.steps {
            let (mut bound, mut unit) = (0.0, f64::INFINITY);
            for (i, c) in exact_terms(step) {
                let lowest_bit = (-64..64)
                    .rev()
                    .map(|k| 2f64.powi(k))
                    .find(|bit| c % bit == 0.0);
                bound += c.abs() * values[i].0;
                unit = unit.min(lowest_bit.expect("coefficients are modest") * values[i].1);
            }
            values.push((bound, unit));
        }
        let growth = values.iter().map(|(bound, unit)| bound / unit);
        growth.fold(1.0, f64::max).log2().ceil() as i32
    }

    /// A statement for each step, which gives `name` and the value's number to its result. An input
    /// is `input(value)`. Also returns the expression for any value.
    pub fn statements(
        &self,
        name: &str,
        input: impl Fn(usize) -> String,
    ) -> (String, impl Fn(usize) -> String) {
        let value = move |i| {
            if i < self.inputs {
                input(i)
            } else {
                format!("{name}{i}")
            }
        };
        let statement = |(i, step)| {
            let term = |&(j, c): &(usize, f64)| format!("({}, {c:?})", value(j));
            let terms = Vec::from_iter(exact_terms(step).iter().map(term)).join(", ");
            format!(
                "    let {} = combination::<L, T, _>([{terms}]);\n",
                value(i)
            )
        };
        (
            (self.inputs..).zip(&self.steps).map(statement).collect(),
            value,
        )
    }
}

fn exact_terms(step: &Vector) -> Vec<(usize, f64)> {
    let exact = |c: &RBig| c.to_f64().error_ref().is_none();
    assert!(
        step.terms().all(|term| exact(term.1)),
        "each step has been scaled"
    );
    step.terms().map(|(i, c)| (i, c.to_f64().value())).collect()
}

/// The same vector, with multiples of the `pivots` in place of their terms wherever that is shorter.
fn shortened(vector: &Vector, pivots: &[Pivot]) -> Vector {
    let mut vector = vector.clone();
    while vector.shorten(pivots) {}
    vector
}
