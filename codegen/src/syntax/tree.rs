//! The syntax tree, flat in two vectors so that neither walking nor dropping it recurses.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Source, characters};

/// The position of a term in its [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TermId(u32);

impl TermId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Symbol,
    String,
    Plus,
    Times,
    /// `-a`, and the `b` of `a - b`.
    Negate,
    /// The `b` of `a / b`.
    Reciprocal,
    Power,
    Dot,
    /// The head, then the arguments.
    Call,
    /// The list, then the indices of `list[[i, j]]`.
    Part,
    /// `f'`.
    Derivative,
    List,
    Association,
    /// `->` and `:>`.
    Rule,
    /// `=` and `:=`.
    Set,
    /// `==`.
    Equal,
}

impl Kind {
    /// Whether the term gives its right-hand side the name on its left.
    pub(crate) fn is_definition(self) -> bool {
        matches!(self, Self::Rule | Self::Set | Self::Equal)
    }
}

#[derive(Clone, Copy, Debug)]
struct Term {
    kind: Kind,
    /// Where the term, or its operator, stands in the source.
    offset: u32,
    /// For a symbol, its number; for a term with children, the position of the first.
    first: u32,
    /// For a number or string, its length in bytes; otherwise the number of children.
    length: u32,
}

/// The statements of a file.
pub(crate) struct Tree<'s> {
    pub(crate) source: &'s Source,
    pub(crate) statements: Vec<TermId>,
    terms: Vec<Term>,
    children: Vec<TermId>,
    spellings: Vec<Cow<'s, str>>,
    /// The symbol of each spelling that was seen, canonical or not.
    symbols: FxHashMap<Cow<'s, str>, u32>,
}

impl<'s> Tree<'s> {
    pub(super) fn new(source: &'s Source) -> Self {
        Self {
            source,
            statements: Vec::new(),
            terms: Vec::new(),
            children: Vec::new(),
            spellings: Vec::new(),
            symbols: FxHashMap::default(),
        }
    }

    fn push(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        TermId(self.terms.len() as u32 - 1)
    }

    pub(super) fn push_literal(&mut self, kind: Kind, start: u32, end: u32) -> TermId {
        self.push(Term {
            kind,
            offset: start,
            first: 0,
            length: end - start,
        })
    }

    pub(super) fn push_symbol(&mut self, start: u32, end: u32) -> TermId {
        let written = &self.source.text()[start as usize..end as usize];
        let symbol = self.symbols.get(written).copied().unwrap_or_else(|| {
            let spelling = characters::canonical(written);
            let symbol = *self.symbols.entry(spelling.clone()).or_insert_with(|| {
                self.spellings.push(spelling);
                self.spellings.len() as u32 - 1
            });
            self.symbols.insert(written.into(), symbol);
            symbol
        });
        self.push(Term {
            kind: Kind::Symbol,
            offset: start,
            first: symbol,
            length: 0,
        })
    }

    pub(super) fn push_compound(&mut self, kind: Kind, offset: u32, children: &[TermId]) -> TermId {
        let first = self.children.len() as u32;
        self.children.extend_from_slice(children);
        self.push(Term {
            kind,
            offset,
            first,
            length: children.len() as u32,
        })
    }

    /// Whether any symbol was written with `letter`.
    pub(super) fn uses_letter(&self, letter: char) -> bool {
        self.symbols.keys().any(|written| written.contains(letter))
    }

    /// The number of terms.
    pub(crate) fn size(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn kind(&self, term: TermId) -> Kind {
        self.terms[term.index()].kind
    }

    pub(crate) fn offset(&self, term: TermId) -> u32 {
        self.terms[term.index()].offset
    }

    pub(crate) fn children(&self, term: TermId) -> &[TermId] {
        let Term {
            kind,
            first,
            length,
            ..
        } = self.terms[term.index()];
        match kind {
            Kind::Number | Kind::Symbol | Kind::String => &[],
            _ => &self.children[first as usize..][..length as usize],
        }
    }

    /// The canonical spelling of a symbol, the text of a number or string, and nothing for any other term.
    pub(crate) fn text(&self, term: TermId) -> &str {
        let Term {
            kind,
            offset,
            first,
            length,
        } = self.terms[term.index()];
        match kind {
            Kind::Symbol => &self.spellings[first as usize],
            Kind::Number | Kind::String => {
                &self.source.text()[offset as usize..][..length as usize]
            }
            _ => "",
        }
    }

    /// The symbol that `term` is, if it is one.
    pub(crate) fn symbol(&self, term: TermId) -> Option<&str> {
        (self.kind(term) == Kind::Symbol).then(|| self.text(term))
    }

    /// The head and arguments, if `term` is a call of a symbol.
    pub(crate) fn call(&self, term: TermId) -> Option<(&str, &[TermId])> {
        let (&head, arguments) = self
            .children(term)
            .split_first()
            .filter(|_| self.kind(term) == Kind::Call)?;
        Some((self.symbol(head)?, arguments))
    }

    /// An error at `term`.
    pub(crate) fn error(&self, term: TermId, message: impl Into<String>) -> crate::Error {
        self.source.error(self.offset(term), message)
    }
}
