//! Lists the instructions that the outputs need, depth first.
//!
//! Depth first, a value is made just before its first use. Of an instruction's operands, the one that needs the most
//! registers goes first, which for a tree needs the fewest in all (Sethi and Ullman). Rows of linear maps are taken in
//! layers: first all that the rows of a layer read, then those rows together as one table.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use waj_numerics::kernel::Op;

use super::real::Split;
use super::{Code, Operand, Program, Segment, Value};
use crate::error::{Error, Result};
use crate::graph::Id;

const UNLISTED: u32 = u32::MAX;

struct Listing<'a> {
    split: &'a Split,
    code: &'a Code<Id>,
    registers: Vec<u8>,
    /// For each instruction, its position in the program.
    positions: Vec<u32>,
    constants: FxHashMap<Id, u32>,
    program: Program,
}

pub(super) fn depth_first(
    split: &Split,
    code: &Code<Id>,
    outputs: &[Operand<Id>],
) -> Result<Program> {
    let inputs = split.input_slots();
    let program = Program {
        real_inputs: split.real_inputs,
        complex_inputs: split.complex_inputs,
        complex_outputs: split.complex_outputs,
        code: Code::with_inputs(inputs),
        limbs: Vec::new(),
        segments: Vec::new(),
        outputs: Vec::new(),
        underflows: false,
    };
    let positions = (0..code.len())
        .map(|instruction| {
            if instruction < inputs {
                instruction as u32
            } else {
                UNLISTED
            }
        })
        .collect();
    let mut listing = Listing {
        split,
        code,
        registers: registers(code),
        positions,
        constants: FxHashMap::default(),
        program,
    };
    let results: Vec<Value> = outputs
        .iter()
        .filter_map(|output| {
            if let Operand::Value { value, .. } = output {
                Some(*value)
            } else {
                None
            }
        })
        .collect();

    for rows in layers(code, inputs, &results) {
        listing.segment(
            rows.iter().flat_map(|row| code.operands(row.instruction())),
            false,
        )?;
        listing.segment(&rows, true)?;
    }
    listing.segment(&results, false)?;
    for &output in outputs {
        let output = match output {
            Operand::Value { value, negated } => Operand::Value {
                value: listing.renamed(value),
                negated,
            },
            Operand::Constant(constant) => Operand::Constant(listing.constant(constant)?),
        };
        listing.program.outputs.push(output);
    }
    Ok(listing.program)
}

/// For each instruction, the registers that it would need if nothing were shared.
fn registers(code: &Code<Id>) -> Vec<u8> {
    let mut registers: Vec<u8> = Vec::with_capacity(code.len());
    let mut needs = Vec::new();
    for instruction in 0..code.len() {
        needs.clear();
        needs.extend(
            code.operands(instruction)
                .iter()
                .take(3)
                .map(|operand| registers[operand.instruction()])
                .filter(|&need| need > 0),
        );
        needs.sort_unstable_by_key(|&need| Reverse(need));
        let leaf = u8::from(!code.operands(instruction).is_empty());
        registers.push(
            needs
                .iter()
                .zip(0..)
                .map(|(need, held)| need.saturating_add(held))
                .max()
                .unwrap_or(leaf),
        );
    }
    registers
}

/// The rows that `results` need, grouped so that each reads only rows of earlier groups.
fn layers(code: &Code<Id>, inputs: usize, results: &[Value]) -> Vec<Vec<Value>> {
    let mut needed = vec![false; code.len()];
    results
        .iter()
        .for_each(|result| needed[result.instruction()] = true);
    for instruction in (inputs..code.len()).rev() {
        if needed[instruction] {
            code.operands(instruction)
                .iter()
                .for_each(|operand| needed[operand.instruction()] = true);
        }
    }
    let mut layers: Vec<Vec<Value>> = Vec::new();
    let mut depths = vec![0u32; code.len()];
    for instruction in (inputs..code.len()).filter(|&instruction| needed[instruction]) {
        let depth = code
            .operands(instruction)
            .iter()
            .map(|operand| depths[operand.instruction()])
            .max()
            .unwrap_or(0);
        let is_row = code.op(instruction) == Op::Linear;
        depths[instruction] = depth + u32::from(is_row);
        if is_row {
            layers.resize_with(layers.len().max(depth as usize + 1), Vec::new);
            layers[depth as usize].push(Value::of(instruction, 0));
        }
    }
    layers
}

impl Listing<'_> {
    fn renamed(&self, value: Value) -> Value {
        Value::of(
            self.positions[value.instruction()] as usize,
            value.index() % 2,
        )
    }

    fn constant(&mut self, id: Id) -> Result<u32> {
        if let Some(&position) = self.constants.get(&id) {
            return Ok(position);
        }
        let value = self
            .split
            .graph
            .as_constant(id)
            .expect("only constants are selected as constants");
        let limbs = Some(value.limbs()[0]).filter(|limbs| limbs[0].is_finite()).ok_or_else(|| {
            let digits = value.bits() * 30103 / 100_000;
            Error::new(format!("a constant of about {digits} digits is beyond 1.8*^308, the limit of floating point; rescale the expression"))
        })?;
        self.program.underflows |= !value.is_zero() && !limbs[0].is_normal();
        self.program.limbs.push(limbs);
        self.constants.insert(id, self.constants.len() as u32);
        Ok(self.constants.len() as u32 - 1)
    }

    /// Lists `roots`, after whatever they need that is not listed yet.
    fn segment<'v>(
        &mut self,
        roots: impl IntoIterator<Item = &'v Value>,
        is_table: bool,
    ) -> Result<()> {
        let start = self.program.code.len();
        let mut work = Vec::new();
        for root in roots {
            work.push((root.instruction(), false));
            while let Some((instruction, entered)) = work.pop() {
                if self.positions[instruction] != UNLISTED {
                    continue;
                }
                if entered {
                    self.list(instruction)?;
                    continue;
                }
                work.push((instruction, true));
                let first = work.len();
                work.extend(
                    self.code
                        .operands(instruction)
                        .iter()
                        .map(|operand| (operand.instruction(), false)),
                );
                work[first..].sort_by_key(|&(operand, _)| self.registers[operand]);
            }
        }
        let instructions = start..self.program.code.len();
        if !instructions.is_empty() {
            self.program.segments.push(Segment {
                instructions,
                is_table,
            });
        }
        Ok(())
    }

    fn list(&mut self, instruction: usize) -> Result<()> {
        let code = self.code;
        let values: Vec<Value> = code
            .operands(instruction)
            .iter()
            .map(|&value| self.renamed(value))
            .collect();
        let constants = code
            .constants(instruction)
            .iter()
            .map(|&id| self.constant(id))
            .collect::<Result<Vec<u32>>>()?;
        self.positions[instruction] = self
            .program
            .code
            .push(code.op(instruction), &values, &constants)
            .instruction() as u32;
        Ok(())
    }
}
