//! Decides what each name stands for: a definition in the file, or an input.
//!
//! A name is a symbol, or a call of a function that has no built-in meaning. A first walk, over lists and rules only,
//! collects the definitions. A second, over right-hand sides, finds the uses, and with them which definition needs
//! which. A name that is used is an input if it has no definition, if the user declared it one, or if it lies on a
//! cycle. Inputs are numbered in natural order, so that editing a file does not shuffle them.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtins::{self, Head};
use super::{Budget, cycles};
use crate::error::{Result, abridged};
use crate::graph::InputId;
use crate::syntax::{Kind, TermId, Tree, print};

/// An input of a file.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub(crate) label: String,
    pub(crate) key: String,
    /// Where it is first used.
    pub(crate) offset: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Input(InputId),
    /// The rule, assignment or equation that defines it.
    Defined(TermId),
}

#[derive(Default)]
struct Name {
    key: String,
    declared: bool,
    definitions: Vec<TermId>,
    first_use: Option<TermId>,
}

const NO_NAME: u32 = u32::MAX;

/// The meaning of every use of a name.
pub(super) struct Names {
    /// For each term, the name that it uses or defines.
    of_term: Vec<u32>,
    meanings: Vec<Option<Meaning>>,
}

impl Names {
    /// What `term` stands for, if it is a use of a name.
    pub(super) fn meaning(&self, term: TermId) -> Option<Meaning> {
        *self.meanings.get(self.of_term[term.index()] as usize)?
    }
}

struct Resolver<'t, 's> {
    tree: &'t Tree<'s>,
    budget: &'t mut Budget,
    declared: &'t FxHashSet<String>,
    names: Vec<Name>,
    by_key: FxHashMap<String, u32>,
    of_term: Vec<u32>,
    /// For each name, the names that its definitions need.
    needs: Vec<Vec<u32>>,
}

/// Resolves the names of `tree`. `declared` holds the keys of names that are inputs even if the file defines them.
pub(super) fn resolve(
    tree: &Tree,
    declared: &FxHashSet<String>,
    budget: &mut Budget,
) -> Result<(Names, Vec<Input>)> {
    let mut resolver = Resolver {
        tree,
        budget,
        declared,
        names: Vec::new(),
        by_key: FxHashMap::default(),
        of_term: vec![NO_NAME; tree.size()],
        needs: Vec::new(),
    };
    resolver.collect_definitions()?;
    resolver.collect_uses()?;
    resolver.decide()
}

/// Whether `term` has the form of a name.
pub(crate) fn is_name(tree: &Tree, term: TermId) -> bool {
    match tree.kind(term) {
        Kind::Symbol => !builtins::is_reserved(tree.text(term)),
        Kind::Call => tree
            .call(term)
            .is_none_or(|(head, arguments)| builtins::head(head, arguments.len()).is_none()),
        Kind::Derivative => true,
        Kind::Part => is_plain_name(tree, tree.children(term)[0]),
        Kind::Dot => tree
            .children(term)
            .iter()
            .all(|&factor| is_plain_name(tree, factor)),
        _ => false,
    }
}

fn is_plain_name(tree: &Tree, term: TermId) -> bool {
    matches!(tree.kind(term), Kind::Symbol | Kind::Call) && is_name(tree, term)
}

impl Resolver<'_, '_> {
    fn name(&mut self, term: TermId) -> Result<u32> {
        if let Some(&name) = self
            .tree
            .symbol(term)
            .and_then(|symbol| self.by_key.get(symbol))
        {
            return Ok(name);
        }
        let key = print::key(self.tree, term, self.budget)?;
        Ok(*self.by_key.entry(key).or_insert_with_key(|key| {
            self.names.push(Name {
                key: key.clone(),
                declared: self.declared.contains(key),
                ..Name::default()
            });
            self.needs.push(Vec::new());
            self.names.len() as u32 - 1
        }))
    }

    fn collect_definitions(&mut self) -> Result<()> {
        let tree = self.tree;
        let mut work: Vec<TermId> = tree.statements.iter().rev().copied().collect();
        while let Some(term) = work.pop() {
            match (tree.kind(term), tree.children(term)) {
                (Kind::List | Kind::Association, elements) => work.extend(elements.iter().rev()),
                (kind, &[left, right]) if kind.is_definition() => {
                    if is_name(tree, left) {
                        let name = self.name(left)?;
                        self.names[name as usize].definitions.push(term);
                        self.of_term[term.index()] = name;
                    }
                    work.push(right);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether `term` is `list[[i]]` or `a . b` of lists that the file defines, rather than a name of its own.
    fn operates_on_definition(&mut self, term: TermId) -> Result<bool> {
        let operands = match self.tree.kind(term) {
            Kind::Part => &self.tree.children(term)[..1],
            Kind::Dot => self.tree.children(term),
            _ => &[],
        };
        for &operand in operands {
            let name = self.name(operand)?;
            let name = &self.names[name as usize];
            if !name.definitions.is_empty() && !name.declared {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn collect_uses(&mut self) -> Result<()> {
        let tree = self.tree;
        let mut work: Vec<(TermId, u32)> = tree
            .statements
            .iter()
            .rev()
            .map(|&statement| (statement, NO_NAME))
            .collect();
        while let Some((term, owner)) = work.pop() {
            if tree.kind(term).is_definition() {
                let defined = self.of_term[term.index()];
                self.need(owner, defined);
                work.push((
                    tree.children(term)[1],
                    if defined == NO_NAME { owner } else { defined },
                ));
            } else if is_name(tree, term) && !self.operates_on_definition(term)? {
                let used = self.name(term)?;
                self.of_term[term.index()] = used;
                let name = &mut self.names[used as usize];
                name.first_use.get_or_insert(term);
                if !name.declared && !name.definitions.is_empty() {
                    self.need(owner, used);
                }
            } else {
                work.extend(
                    operands(tree, term)
                        .iter()
                        .rev()
                        .map(|&operand| (operand, owner)),
                );
            }
        }
        Ok(())
    }

    fn need(&mut self, owner: u32, needed: u32) {
        if owner != NO_NAME && needed != NO_NAME {
            self.needs[owner as usize].push(needed);
        }
    }

    fn decide(self) -> Result<(Names, Vec<Input>)> {
        let Self {
            tree,
            budget,
            names,
            of_term,
            needs,
            ..
        } = self;
        let on_cycle = cycles::on_cycle(&needs);
        let mut meanings = vec![None; names.len()];
        let mut inputs = Vec::new();
        for (index, name) in names.into_iter().enumerate() {
            let Some(first_use) = name.first_use else {
                continue;
            };
            let assigned = name
                .definitions
                .iter()
                .all(|&definition| tree.kind(definition) == Kind::Set);
            if !name.declared && (assigned || !on_cycle[index]) {
                check_one_definition(tree, &name.definitions, budget)?;
            }
            match name
                .definitions
                .first()
                .filter(|_| !name.declared && !on_cycle[index])
            {
                Some(&definition) => meanings[index] = Some(Meaning::Defined(definition)),
                None => {
                    let label = print::label(tree, first_use, budget)?;
                    inputs.push((
                        index,
                        Input {
                            label,
                            key: name.key,
                            offset: tree.offset(first_use),
                        },
                    ));
                }
            }
        }
        inputs.sort_by(|(_, a), (_, b)| natural_order(&a.label, &b.label));
        for (position, (index, _)) in inputs.iter().enumerate() {
            meanings[*index] = Some(Meaning::Input(InputId(position as u32)));
        }
        Ok((
            Names { of_term, meanings },
            inputs.into_iter().map(|(_, input)| input).collect(),
        ))
    }
}

/// A name that is used must not have two different definitions.
fn check_one_definition(tree: &Tree, definitions: &[TermId], budget: &mut Budget) -> Result<()> {
    let [first, others @ ..] = definitions else {
        return Ok(());
    };
    for &other in others {
        let mut right_side = |definition| print::key(tree, tree.children(definition)[1], budget);
        if right_side(*first)? != right_side(other)? {
            let left = tree.children(other)[0];
            let name = abridged(&print::label(tree, left, budget)?);
            let line = tree.source.line(tree.offset(*first));
            let message = format!(
                "{name} is used, but is defined differently here and on line {line}; rename one, or declare {name} an input"
            );
            return Err(tree.error(left, message));
        }
    }
    Ok(())
}

/// The children of `term` whose values its own value needs.
pub(super) fn operands<'t>(tree: &'t Tree, term: TermId) -> &'t [TermId] {
    let children = tree.children(term);
    if tree.kind(term).is_definition() {
        return &children[1..];
    }
    match tree
        .call(term)
        .map(|(head, arguments)| (builtins::head(head, arguments.len()), arguments))
    {
        // The variable and the point of a series, and the `Automatic` of a packed array, are not values.
        Some((Some(Head::SeriesData), arguments)) => &arguments[2..],
        Some((Some(Head::SparseArray), [_, packed @ ..])) if packed.len() == 3 => packed,
        Some((Some(Head::Program | Head::Misused), _)) => &[],
        Some((_, arguments)) => arguments,
        None => children,
    }
}

/// Compares runs of digits by their values, so that `x2` comes before `x10`.
fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        let runs = text
            .as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        runs.map(|run| {
            (
                if run[0].is_ascii_digit() {
                    b'0'
                } else {
                    run[0]
                },
                run.len(),
                run,
            )
        })
    }
    runs(a).cmp(runs(b))
}
