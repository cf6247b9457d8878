//! A tape as a list of words, to be stored.

use super::{Instruction, Kind, Tape};

impl Tape {
    /// Appends the tape to a list of words.
    pub fn write(&self, words: &mut Vec<u32>) {
        words.push(self.instructions.len() as u32);
        words.extend(
            self.instructions
                .iter()
                .flat_map(|one| [one.kind as u32, one.target, one.terms]),
        );
        words.extend(self.terms.as_flattened());
    }

    /// Reads what [`Tape::write`] wrote.
    pub fn read(words: &mut impl Iterator<Item = u32>) -> Option<Self> {
        let mut tape = Self::default();
        for _ in 0..words.next()? {
            let kind =
                *[Kind::Cell, Kind::Row, Kind::NegatedInverses].get(words.next()? as usize)?;
            tape.instructions.push(Instruction {
                kind,
                target: words.next()?,
                terms: words.next()?,
            });
        }
        for _ in tape.instructions.iter().flat_map(|one| 0..one.terms) {
            tape.terms.push([words.next()?, words.next()?]);
        }
        Some(tape)
    }
}
