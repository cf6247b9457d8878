//! Every graph of the colour-ordered vertices with a quark, an antiquark and a gluon, planar or not, and its colour.
//!
//! The first open end either meets another, or a new vertex. Each graph with a cyclic order at its vertices arises once,
//! so there are no symmetry factors. Its colour is N_c for each closed face. A gluon between two quark vertices may also
//! be taken away, for a factor −1/N_c. Graphs that differ by reflected vertices have the same Lorentz structure up to a
//! sign, and are added up.

use std::collections::BTreeMap;

use super::maps::{Field, VERTICES};

/// The multiple of each power of N_c, in front of the generator of the external gluon.
pub(crate) type Colour = BTreeMap<i32, i64>;

/// A graph as its ends of lines. The first three are the quark 4, the antiquark 2 and the gluon 3.
#[derive(Clone, Debug)]
pub(super) struct Ribbon {
    pub fields: Vec<Field>,
    /// The other end of each line.
    pub partners: Vec<usize>,
    /// The ends of each vertex, in cyclic order. Each leg is a vertex with one end.
    pub vertices: Vec<Vec<usize>>,
}

/// The number of legs.
pub(super) const LEGS: usize = 3;

/// The connected graphs with so many loops, less those whose colour vanishes. Tadpoles are among them.
pub(super) fn ribbons(loops: usize) -> Vec<(Ribbon, Colour)> {
    let start = Ribbon {
        fields: vec![Field::QuarkIn, Field::QuarkOut, Field::Gluon],
        partners: vec![0; LEGS],
        vertices: (0..LEGS).map(|leg| vec![leg]).collect(),
    };
    let mut sums: BTreeMap<Vec<usize>, (Ribbon, Colour)> = BTreeMap::new();
    // With the ends that are open, the legs that are not reached yet, and the powers of the coupling that are left.
    let mut work = vec![(start, vec![0], vec![1, 2], 2 * loops + 1)];
    while let Some((graph, mut open, legs, order)) = work.pop() {
        let Some(first) = open.pop() else {
            if order == 0 && legs.is_empty() {
                let (code, sign, least) = graph.least_reflection();
                let sum = &mut sums.entry(code).or_insert((least, Colour::new())).1;
                graph
                    .colour()
                    .into_iter()
                    .for_each(|(power, n)| *sum.entry(power).or_default() += sign * n);
            }
            continue;
        };
        let wanted = graph.fields[first].partner();
        let joined = |mut graph: Ribbon, other: usize| {
            (graph.partners[first], graph.partners[other]) = (other, first);
            graph
        };
        for &other in open
            .iter()
            .chain(&legs)
            .filter(|&&end| graph.fields[end] == wanted)
        {
            let [open, legs] = [&open, &legs]
                .map(|ends| ends.iter().copied().filter(|&end| end != other).collect());
            work.push((joined(graph.clone(), other), open, legs, order));
        }
        for vertex in VERTICES
            .into_iter()
            .filter(|vertex| vertex.len() - 2 <= order)
        {
            // A vertex of gluons alone looks the same from each of its ends.
            let is_gluonic = vertex.iter().all(|&field| field == Field::Gluon);
            for entry in (0..if is_gluonic { 1 } else { vertex.len() })
                .filter(|&entry| vertex[entry] == wanted)
            {
                let (mut graph, new) = (graph.clone(), graph.fields.len());
                let ends = Vec::from_iter(new..new + vertex.len());
                graph.fields.extend(vertex);
                graph.partners.resize(graph.fields.len(), 0);
                let open = open
                    .iter()
                    .chain(&ends)
                    .copied()
                    .filter(|&end| end != new + entry)
                    .collect();
                graph.vertices.push(ends);
                work.push((
                    joined(graph, new + entry),
                    open,
                    legs.clone(),
                    order + 2 - vertex.len(),
                ));
            }
        }
    }
    let mut all = Vec::from_iter(sums.into_values());
    all.iter_mut()
        .for_each(|(_, colour)| colour.retain(|_, n| *n != 0));
    all.retain(|(_, colour)| !colour.is_empty());
    all
}

impl Ribbon {
    /// The end that follows each one round its vertex.
    fn successors(&self) -> Vec<usize> {
        let mut next = vec![0; self.fields.len()];
        for ends in &self.vertices {
            ends.iter()
                .zip(ends.iter().cycle().skip(1))
                .for_each(|(&end, &after)| next[end] = after);
        }
        next
    }

    /// The ends at which the quarks of the open line come in, from leg 4 against the flow, and those of a closed loop.
    pub fn quarks(&self) -> [Vec<usize>; 2] {
        // A quark vertex has its ends in the order in, gluon, out, with consecutive numbers.
        let from = |first: usize| {
            let earlier = |&end: &usize| {
                self.partners[end]
                    .checked_sub(2)
                    .filter(|&end| end != first)
            };
            Vec::from_iter(std::iter::successors(Some(first), earlier))
        };
        let open = from(0);
        let closed = (0..self.fields.len())
            .find(|end| self.fields[*end] == Field::QuarkIn && !open.contains(end));
        [open, closed.map(from).unwrap_or_default()]
    }

    /// The vertex of each end.
    pub fn owners(&self) -> Vec<usize> {
        let mut owners = vec![0; self.fields.len()];
        for (vertex, ends) in self.vertices.iter().enumerate() {
            ends.iter().for_each(|&end| owners[end] = vertex);
        }
        owners
    }

    fn is_at_quark(&self, end: usize) -> bool {
        self.fields[self.vertices[self.owners()[end]][0]] == Field::QuarkIn
    }

    fn colour(&self) -> Colour {
        let is_between_quarks = |&end: &usize| {
            let other = self.partners[end];
            self.fields[end] == Field::Gluon
                && end < other
                && self.is_at_quark(end)
                && self.is_at_quark(other)
        };
        let (exchanged, next) = (
            Vec::from_iter((0..self.fields.len()).filter(is_between_quarks)),
            self.successors(),
        );
        let mut colour = Colour::new();
        for removed in 0_u32..1 << exchanged.len() {
            let mut partners = self.partners.clone();
            for (_, &end) in exchanged
                .iter()
                .enumerate()
                .filter(|(k, _)| removed >> k & 1 == 1)
            {
                (partners[end], partners[self.partners[end]]) = (end, self.partners[end]);
            }
            let mut faces = vec![None; next.len()];
            for start in 0..next.len() {
                let mut end = start;
                while faces[end].is_none() {
                    faces[end] = Some(start);
                    end = partners[next[end]];
                }
            }
            // One face runs along the open line, and one along the side of a quark loop that has no colour.
            let count = (0..next.len())
                .filter(|&end| faces[end] == Some(end))
                .count() as i32;
            let closed = count - 1 - i32::from(!self.quarks()[1].is_empty());
            // Otherwise the external gluon's generator is traced.
            if faces[2] == faces[0] {
                *colour
                    .entry(closed - removed.count_ones() as i32)
                    .or_default() += (-1_i64).pow(removed.count_ones());
            }
        }
        colour
    }

    /// Of the graphs with some vertices of gluons and ghosts reflected, the least: its code, the sign, and the graph.
    fn least_reflection(&self) -> (Vec<usize>, i64, Self) {
        let free = Vec::from_iter(
            (LEGS..self.vertices.len()).filter(|&k| !self.is_at_quark(self.vertices[k][0])),
        );
        let reflected = |set: usize| {
            let (mut graph, mut sign) = (self.clone(), 1);
            for (_, &vertex) in free.iter().enumerate().filter(|(k, _)| set >> k & 1 == 1) {
                graph.vertices[vertex].reverse();
                sign *= if graph.vertices[vertex].len() == 3 {
                    -1
                } else {
                    1
                };
            }
            (graph.code(), sign, graph)
        };
        let all = (0..1 << free.len()).map(reflected);
        all.min_by(|a, b| a.0.cmp(&b.0))
            .expect("the graph itself is among them")
    }

    /// What the graph is, whatever the numbers of its ends: they are numbered as a search from the quark meets them.
    fn code(&self) -> Vec<usize> {
        let (next, mut met, mut code) = (self.successors(), vec![0], Vec::new());
        for place in 0..next.len() {
            let end = met[place];
            code.extend([self.fields[end] as usize, end.min(LEGS)]);
            for other in [next[end], self.partners[end]] {
                if !met.contains(&other) {
                    met.push(other);
                }
                code.extend(met.iter().position(|&known| known == other));
            }
        }
        code
    }
}
