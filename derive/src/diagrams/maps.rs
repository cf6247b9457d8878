//! Every planar graph that the colour-ordered vertices can build inside a disc.
//!
//! This is Tutte's decomposition. The first open end of a disc either meets another end, which cuts the disc in two,
//! or meets a new vertex, whose other ends take its place. Each graph arises once, so there are no symmetry factors.

/// What an end of a line carries. Quarks and ghosts have a direction, seen from the end's own vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Gluon,
    QuarkIn,
    QuarkOut,
    GhostIn,
    GhostOut,
}

use Field::{GhostIn, GhostOut, Gluon, QuarkIn, QuarkOut};

impl Field {
    pub(super) fn is_quark(self) -> bool {
        matches!(self, QuarkIn | QuarkOut)
    }

    pub(super) fn partner(self) -> Self {
        match self {
            Gluon => Gluon,
            QuarkIn => QuarkOut,
            QuarkOut => QuarkIn,
            GhostIn => GhostOut,
            GhostOut => GhostIn,
        }
    }
}

/// The vertices, with their ends in cyclic order. A quark has colour on one side only, and a ghost on both.
pub(super) const VERTICES: [&[Field]; 5] = [
    &[Gluon, Gluon, Gluon],
    &[Gluon, Gluon, Gluon, Gluon],
    &[QuarkIn, Gluon, QuarkOut],
    &[GhostIn, Gluon, GhostOut],
    &[GhostOut, Gluon, GhostIn],
];

/// A graph as its ends of lines. The first ends are the gluons on the disc's boundary.
#[derive(Clone, Debug)]
pub(super) struct Map {
    pub(super) fields: Vec<Field>,
    /// The other end of each line.
    pub(super) partners: Vec<usize>,
    /// The ends of each vertex, in the same sense of rotation as the boundary's.
    pub(super) vertices: Vec<Vec<usize>>,
}

/// The graphs with `gluons` ends on the boundary that are of the given `order` in the coupling. If the first end is
/// `idle`, it meets only itself.
pub(super) fn maps(gluons: usize, order: usize, idle: bool) -> Vec<Map> {
    let start = Map {
        fields: vec![Gluon; gluons],
        partners: vec![0; gluons],
        vertices: Vec::new(),
    };
    let open = Vec::from_iter(usize::from(idle)..gluons);
    let mut work = vec![(start, vec![open], order)];
    let mut finished = Vec::new();
    while let Some((map, mut discs, order)) = work.pop() {
        discs.retain(|disc| !disc.is_empty());
        let Some(disc) = discs.pop() else {
            finished.extend((order == 0).then_some(map));
            continue;
        };
        let (first, wanted) = (disc[0], map.fields[disc[0]].partner());
        let joined = |mut map: Map, other: usize| {
            (map.partners[first], map.partners[other]) = (other, first);
            map
        };
        for k in (1..disc.len()).filter(|&k| map.fields[disc[k]] == wanted) {
            let halves = [disc[1..k].to_vec(), disc[k + 1..].to_vec()];
            work.push((
                joined(map.clone(), disc[k]),
                [discs.as_slice(), &halves].concat(),
                order,
            ));
        }
        for vertex in VERTICES
            .into_iter()
            .filter(|vertex| vertex.len() - 2 <= order)
        {
            // A vertex of gluons alone looks the same from each of its ends.
            let rotations = if vertex.iter().all(|&field| field == Gluon) {
                1
            } else {
                vertex.len()
            };
            for entry in (0..rotations).filter(|&entry| vertex[entry] == wanted) {
                let mut map = map.clone();
                let ends: Vec<usize> = (map.fields.len()..).take(vertex.len()).collect();
                map.fields.extend(vertex);
                map.partners.resize(map.fields.len(), 0);
                // Seen from inside the disc that remains, the vertex is part of the boundary and turns the other way.
                let others = (1..ends.len())
                    .rev()
                    .map(|k| ends[(entry + k) % ends.len()]);
                let disc = others.chain(disc[1..].iter().copied()).collect();
                let entry = ends[entry];
                map.vertices.push(ends);
                work.push((
                    joined(map, entry),
                    [discs.as_slice(), &[disc]].concat(),
                    order + 2 - vertex.len(),
                ));
            }
        }
    }
    finished
}
