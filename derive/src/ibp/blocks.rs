//! The block-triangular form of a square sparse matrix.
//!
//! Match each row to a column in which it has an entry. A row then depends on the rows matched to its other columns,
//! and the strongly connected components of that graph are the smallest blocks that must be solved together.

/// Pairs of a row and its column, grouped into blocks that depend only on earlier blocks.
///
/// `rows` holds the columns of each row's entries. The matrix must not be singular.
pub(super) fn blocks(rows: &[Vec<u32>]) -> Vec<Vec<(u32, u32)>> {
    let row_of = matching(rows);
    let mut column_of = vec![0; rows.len()];
    for (column, &row) in row_of.iter().enumerate() {
        column_of[row as usize] = column as u32;
    }
    let successors = |row: u32| {
        rows[row as usize]
            .iter()
            .map(|&column| row_of[column as usize])
    };
    let with_columns = |block: Vec<u32>| {
        block
            .into_iter()
            .map(|row| (row, column_of[row as usize]))
            .collect()
    };
    components(rows.len(), successors)
        .into_iter()
        .map(with_columns)
        .collect()
}

const NONE: u32 = u32::MAX;

/// The row of each column, found by breadth-first searches for augmenting paths.
fn matching(rows: &[Vec<u32>]) -> Vec<u32> {
    let mut row_of = vec![NONE; rows.len()];
    let mut column_of = vec![NONE; rows.len()];
    // For each column, the last search that reached it, and the row from which it did.
    let mut reached = vec![(NONE, NONE); rows.len()];
    for start in 0..rows.len() as u32 {
        let mut queue = std::collections::VecDeque::from([start]);
        let mut column = 'search: loop {
            let row = queue
                .pop_front()
                .expect("a regular matrix has a perfect matching");
            for &column in &rows[row as usize] {
                if reached[column as usize].0 != start {
                    reached[column as usize] = (start, row);
                    match row_of[column as usize] {
                        NONE => break 'search column,
                        owner => queue.push_back(owner),
                    }
                }
            }
        };
        while column != NONE {
            let row = reached[column as usize].1;
            row_of[column as usize] = row;
            column = std::mem::replace(&mut column_of[row as usize], column);
        }
    }
    row_of
}

/// Tarjan's algorithm, with an explicit stack. A component comes after all those that it reaches.
fn components<I: Iterator<Item = u32>>(
    count: usize,
    successors: impl Fn(u32) -> I,
) -> Vec<Vec<u32>> {
    // The lowest place on `open` that a node reaches: `None` before its visit, and `usize::MAX` once it is closed.
    let mut low: Vec<Option<usize>> = vec![None; count];
    let (mut open, mut path, mut components) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..count as u32 {
        let mut next = Some(root).filter(|&root| low[root as usize].is_none());
        loop {
            if let Some(node) = next.take() {
                low[node as usize] = Some(open.len());
                path.push((node, open.len(), successors(node).peekable()));
                open.push(node);
            }
            let Some((node, place, edges)) = path.last_mut() else {
                break;
            };
            match edges.peek().map(|&other| (other, low[other as usize])) {
                Some((other, None)) => next = Some(other),
                Some((_, reach)) => {
                    low[*node as usize] = low[*node as usize].min(reach);
                    edges.next();
                }
                None => {
                    if low[*node as usize] == Some(*place) {
                        let component = open.split_off(*place);
                        for &member in &component {
                            low[member as usize] = Some(usize::MAX);
                        }
                        components.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    components
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shuffled_triangular_matrix_falls_into_its_blocks() {
        // Row 2 fixes column 0; then rows 0 and 3 fix columns 1 and 3 together; then row 1 fixes column 2.
        let rows = [vec![0, 1, 3], vec![1, 2], vec![0], vec![3, 1]];
        let sorted_rows = |block: Vec<(u32, u32)>| {
            let mut rows: Vec<u32> = block.into_iter().map(|(row, _)| row).collect();
            rows.sort_unstable();
            rows
        };
        let found: Vec<_> = blocks(&rows).into_iter().map(sorted_rows).collect();
        assert_eq!(found, [vec![2], vec![0, 3], vec![1]]);
    }
}
