//! Which vertices of a directed graph lie on a cycle: Tarjan's strongly connected components, on an explicit stack.

const UNSEEN: usize = 0;
const FINISHED: usize = usize::MAX;

pub(super) fn on_cycle(edges: &[Vec<u32>]) -> Vec<bool> {
    let mut on_cycle = vec![false; edges.len()];
    // For an open vertex, the lowest height in `open` that it is known to reach.
    let mut lowest = vec![UNSEEN; edges.len()];
    let mut open = Vec::new();
    let mut path = Vec::new();
    for start in 0..edges.len() {
        let mut next = (lowest[start] == UNSEEN).then_some(start);
        loop {
            if let Some(vertex) = next.take() {
                open.push(vertex);
                lowest[vertex] = open.len();
                path.push((vertex, open.len(), edges[vertex].iter()));
            }
            let Some((vertex, height, targets)) = path.last_mut() else {
                break;
            };
            let (vertex, height) = (*vertex, *height);
            if let Some(&target) = targets.next() {
                let target = target as usize;
                on_cycle[vertex] |= target == vertex;
                match lowest[target] {
                    UNSEEN => next = Some(target),
                    reached => lowest[vertex] = lowest[vertex].min(reached),
                }
                continue;
            }
            path.pop();
            if lowest[vertex] == height {
                let several = open.len() > height;
                for member in open.drain(height - 1..) {
                    on_cycle[member] |= several;
                    lowest[member] = FINISHED;
                }
            } else if let Some(&(parent, ..)) = path.last() {
                lowest[parent] = lowest[parent].min(lowest[vertex]);
            }
        }
    }
    on_cycle
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_members_of_cycles_are_marked() {
        let edges = [
            vec![1],
            vec![2],
            vec![1, 3],
            vec![4],
            vec![4],
            vec![0, 3],
            vec![],
        ];
        assert_eq!(
            super::on_cycle(&edges),
            [false, true, true, false, true, false, false]
        );
    }
}
