//! Nests tokens into terms by operator precedence, on explicit stacks.
//!
//! This is Dijkstra's shunting yard. Finished terms wait on one stack and unfinished operators and brackets on
//! another. An operator first finishes every waiting operator that binds more tightly. Sums and products take any
//! number of operands: `a - b` is a sum with a negation that binds just more tightly than the sum, and `a / b` a
//! product with a reciprocal that binds just more tightly than the product. Two terms side by side are a product.
//! Heads such as `Plus` and `List` give the same terms as their operators.

use super::lexer::{Lexer, Rule, Token};
use super::tree::{Kind, TermId, Tree};
use super::{Source, characters};
use crate::error::{Error, Result, abridged};
use crate::{Progress, limits};

/// Mathematica's precedences, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    /// An open bracket, which only its partner finishes.
    Bracket,
    Set,
    Rule,
    Equal,
    Plus,
    Subtract,
    Times,
    Divide,
    Sign,
    Dot,
    Power,
}

/// An operator or bracket that waits for its last operand.
#[derive(Clone, Copy, Debug)]
struct Pending {
    /// The term it will make; round brackets make none.
    kind: Option<Kind>,
    precedence: Precedence,
    offset: u32,
    /// Where its operands start on the stack of terms.
    base: u32,
}

/// Functions as other languages spell them, which would otherwise be read as factors.
const FOREIGN_FUNCTIONS: [(&str, &str); 9] = [
    ("sqrt", "Sqrt[x]"),
    ("log", "Log[x]"),
    ("ln", "Log[x]"),
    ("exp", "Exp[x]"),
    ("sin", "Sin[x]"),
    ("cos", "Cos[x]"),
    ("tan", "Tan[x]"),
    ("abs", "Abs[x]"),
    ("pow", "x^y"),
];

struct Parser<'s> {
    tree: Tree<'s>,
    terms: Vec<TermId>,
    pending: Vec<Pending>,
    depth: usize,
    /// Whether the tokens so far end in a complete term.
    complete: bool,
    previous: Option<Token>,
    /// Whether a line end, and no semicolon, closed the last statement.
    after_open_line: bool,
    /// Whether a `]` must follow, to close `[[`.
    half_closed: bool,
}

pub(crate) fn parse<'s>(source: &'s Source, progress: &dyn Progress) -> Result<Tree<'s>> {
    const REPORT_BYTES: u32 = 1 << 18;
    progress.stage("parsing", source.text().len() as u64);
    let mut parser = Parser {
        tree: Tree::new(source),
        terms: Vec::new(),
        pending: Vec::new(),
        depth: 0,
        complete: false,
        previous: None,
        after_open_line: false,
        half_closed: false,
    };
    let mut lexer = Lexer::new(source);
    let mut reported = 0;
    while let Some(token) = lexer.next()? {
        parser.take(token)?;
        if token.end - reported > REPORT_BYTES {
            progress.advance((token.end - reported).into());
            reported = token.end;
        }
    }
    parser.finish()
}

impl<'s> Parser<'s> {
    fn error(&self, offset: u32, message: impl Into<String>) -> Error {
        self.tree.source.error(offset, message)
    }

    fn text(&self, token: Token) -> &'s str {
        &self.tree.source.text()[token.start as usize..token.end as usize]
    }

    /// The token before `token`, if nothing lies between them.
    fn touching(&self, token: Token) -> Option<Token> {
        self.previous.filter(|previous| previous.end == token.start)
    }

    fn take(&mut self, token: Token) -> Result<()> {
        if token.rule == Rule::newline {
            if self.depth == 0 && self.complete {
                self.end_statement();
                self.after_open_line = true;
            }
            return Ok(());
        }
        if std::mem::take(&mut self.after_open_line) && continues_a_term(token.rule) {
            let line = self.tree.source.line(token.start);
            let message = format!(
                "line {line} starts a new statement, since the line before it is complete; add parentheses around the whole expression"
            );
            return Err(self.error(token.start, message));
        }
        if std::mem::take(&mut self.half_closed) {
            return match token.rule {
                Rule::close_square => Ok(()),
                _ => Err(self.error(token.start, "expected a second `]` to close `[[`")),
            };
        }
        if self.complete {
            self.take_after_term(token)?;
        } else {
            self.take_before_term(token)?;
        }
        self.previous = Some(token);
        Ok(())
    }

    fn take_before_term(&mut self, token: Token) -> Result<()> {
        let previous = self.previous.map(|previous| previous.rule);
        let term = match token.rule {
            Rule::symbol => self.tree.push_symbol(token.start, token.end),
            Rule::number => self.tree.push_literal(Kind::Number, token.start, token.end),
            Rule::string => self.tree.push_literal(Kind::String, token.start, token.end),
            Rule::open_round => return self.open(None, token, 0),
            Rule::open_curly => return self.open(Some(Kind::List), token, 0),
            Rule::open_association => return self.open(Some(Kind::Association), token, 0),
            Rule::open_square if previous == Some(Rule::open_square) && self.promote_to_part() => {
                return Ok(());
            }
            Rule::close_square | Rule::close_curly | Rule::close_association
                if previous.is_some_and(opens_a_sequence) =>
            {
                return self.close(token);
            }
            Rule::minus => {
                self.wait(Kind::Negate, Precedence::Sign, token, 0);
                return Ok(());
            }
            Rule::plus => return Ok(()),
            Rule::semicolon if self.pending.is_empty() => return Ok(()),
            _ => {
                return Err(self.error(
                    token.start,
                    format!("expected an expression before `{}`", self.text(token)),
                ));
            }
        };
        self.terms.push(term);
        self.complete = true;
        Ok(())
    }

    fn take_after_term(&mut self, token: Token) -> Result<()> {
        match token.rule {
            Rule::plus => self.chain(Kind::Plus, Precedence::Plus, token),
            Rule::minus => {
                self.chain(Kind::Plus, Precedence::Plus, token);
                self.wait(Kind::Negate, Precedence::Subtract, token, 0);
            }
            Rule::times => self.chain(Kind::Times, Precedence::Times, token),
            Rule::divide => {
                self.chain(Kind::Times, Precedence::Times, token);
                self.wait(Kind::Reciprocal, Precedence::Divide, token, 0);
            }
            Rule::dot => self.chain(Kind::Dot, Precedence::Dot, token),
            Rule::power => self.associate_right(Kind::Power, Precedence::Power, token),
            Rule::rule => self.associate_right(Kind::Rule, Precedence::Rule, token),
            Rule::set => self.associate_right(Kind::Set, Precedence::Set, token),
            Rule::equal => self.associate_right(Kind::Equal, Precedence::Equal, token),
            Rule::prime => self.make(Kind::Derivative, token.start, self.terms.len() - 1),
            Rule::open_square => self.open(Some(Kind::Call), token, 1)?,
            Rule::close_round
            | Rule::close_square
            | Rule::close_curly
            | Rule::close_association => self.close(token)?,
            Rule::comma => {
                self.reduce_above(Precedence::Bracket);
                if self
                    .pending
                    .last()
                    .is_none_or(|bracket| bracket.kind.is_none())
                {
                    return Err(self.stray_separator(
                        token,
                        "a comma belongs in a list {a, b} or a call f[a, b]",
                    ));
                }
                self.complete = false;
            }
            Rule::semicolon if self.depth == 0 => self.end_statement(),
            Rule::semicolon => {
                self.reduce_above(Precedence::Bracket);
                return Err(self.stray_separator(
                    token,
                    "a semicolon inside brackets makes a program, but the file must be data",
                ));
            }
            Rule::double_star => {
                return Err(
                    self.error(token.start, "`**` is not a power in Mathematica; write x^2")
                );
            }
            _ => {
                self.check_juxtaposition(token)?;
                self.chain(Kind::Times, Precedence::Times, token);
                self.take_before_term(token)?;
            }
        }
        Ok(())
    }

    /// A separator in the wrong place often means that a bracket was left open, so the error points there.
    fn stray_separator(&self, token: Token, advice: &str) -> Error {
        let Some(bracket) = self.pending.last() else {
            return self.error(token.start, advice);
        };
        let (opener, separator) = (brackets(bracket.kind).0, self.text(token));
        let line = self.tree.source.line(token.start);
        self.error(
            bracket.offset,
            format!(
                "this `{opener}` is not closed before the `{separator}` on line {line}; {advice}"
            ),
        )
    }

    /// Refuses the notations of other languages that Mathematica would silently read as products.
    fn check_juxtaposition(&self, token: Token) -> Result<()> {
        let Some(previous) = self.touching(token) else {
            return Ok(());
        };
        let before = self.text(previous);
        let message = match (previous.rule, token.rule) {
            (Rule::number, Rule::number) => "a number has two decimal points".into(),
            (Rule::number, Rule::symbol) => {
                let Some((letter, exponent)) =
                    foreign_exponent(before, &self.tree.source.text()[token.start as usize..])
                else {
                    return Ok(());
                };
                let (before, exponent) = (abridged(before), abridged(exponent));
                format!(
                    "`{before}{letter}{exponent}` is not a number in Mathematica; write {before}*^{exponent}, or put `*` before a variable"
                )
            }
            (Rule::symbol, Rule::open_round) => {
                let Some((_, spelling)) = FOREIGN_FUNCTIONS
                    .iter()
                    .find(|(foreign, _)| *foreign == before)
                else {
                    return Ok(());
                };
                format!(
                    "`{before}(` is not a call in Mathematica; write {spelling}, or put `*` after a variable"
                )
            }
            _ => return Ok(()),
        };
        Err(self.error(previous.start, message))
    }

    /// Puts an operator on the stack that already has `operands` of its operands.
    fn wait(&mut self, kind: Kind, precedence: Precedence, token: Token, operands: usize) {
        let base = (self.terms.len() - operands) as u32;
        self.pending.push(Pending {
            kind: Some(kind),
            precedence,
            offset: token.start,
            base,
        });
        self.complete = false;
    }

    fn chain(&mut self, kind: Kind, precedence: Precedence, token: Token) {
        self.reduce_above(precedence);
        if self
            .pending
            .last()
            .is_none_or(|top| top.precedence != precedence)
        {
            self.wait(kind, precedence, token, 1);
        }
        self.complete = false;
    }

    fn associate_right(&mut self, kind: Kind, precedence: Precedence, token: Token) {
        self.reduce_above(precedence);
        self.wait(kind, precedence, token, 1);
    }

    fn reduce_above(&mut self, precedence: Precedence) {
        while let Some(operator) = self.pending.pop_if(|top| top.precedence > precedence) {
            let kind = operator.kind.expect("only a bracket makes no term");
            self.make(kind, operator.offset, operator.base as usize);
        }
    }

    /// Replaces the terms from `base` on by one term that has them as children.
    fn make(&mut self, kind: Kind, offset: u32, base: usize) {
        let term = self.tree.push_compound(kind, offset, &self.terms[base..]);
        self.terms.truncate(base);
        self.terms.push(term);
    }

    fn open(&mut self, kind: Option<Kind>, token: Token, operands: usize) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(self.error(
                token.start,
                format!(
                    "brackets nest beyond the limit of {} levels",
                    limits::NESTING
                ),
            ));
        }
        let base = (self.terms.len() - operands) as u32;
        self.pending.push(Pending {
            kind,
            precedence: Precedence::Bracket,
            offset: token.start,
            base,
        });
        self.complete = false;
        Ok(())
    }

    /// Turns the `[` just opened into `[[`.
    fn promote_to_part(&mut self) -> bool {
        let call = self
            .pending
            .last_mut()
            .filter(|bracket| bracket.kind == Some(Kind::Call));
        call.map(|bracket| bracket.kind = Some(Kind::Part))
            .is_some()
    }

    fn close(&mut self, token: Token) -> Result<()> {
        self.reduce_above(Precedence::Bracket);
        let Some(bracket) = self.pending.pop() else {
            return Err(self.error(
                token.start,
                format!("this `{}` closes no bracket", self.text(token)),
            ));
        };
        let (opener, closer) = brackets(bracket.kind);
        if token.rule != closer {
            let (found, line) = (self.text(token), self.tree.source.line(token.start));
            return Err(self.error(
                bracket.offset,
                format!("this `{opener}` is not closed before the `{found}` on line {line}"),
            ));
        }
        self.depth -= 1;
        self.complete = true;
        self.half_closed = bracket.kind == Some(Kind::Part);
        let base = bracket.base as usize;
        match bracket.kind {
            None => {}
            Some(Kind::Call) => self.make_call(base),
            Some(kind) => self.make(kind, bracket.offset, base),
        }
        Ok(())
    }

    fn make_call(&mut self, base: usize) {
        let head = self.terms[base];
        let offset = self.tree.offset(head);
        let kind = match (self.tree.symbol(head), self.terms.len() - base - 1) {
            (Some("Plus"), 1..) => Kind::Plus,
            (Some("Times"), 1..) => Kind::Times,
            (Some("Dot"), 2..) => Kind::Dot,
            (Some("Part"), 2..) => Kind::Part,
            (Some("Minus"), 1) => Kind::Negate,
            (Some("Power"), 2) => Kind::Power,
            (Some("List"), _) => Kind::List,
            (Some("Association"), _) => Kind::Association,
            (Some("Rule" | "RuleDelayed"), 2) => Kind::Rule,
            (Some("Set" | "SetDelayed"), 2) => Kind::Set,
            (Some("Equal"), 2) => Kind::Equal,
            (Some("Rational" | "Divide"), 2) => {
                self.make(Kind::Reciprocal, offset, base + 2);
                Kind::Times
            }
            (Some("Subtract"), 2) => {
                self.make(Kind::Negate, offset, base + 2);
                Kind::Plus
            }
            _ => return self.make(Kind::Call, offset, base),
        };
        self.terms.remove(base);
        self.make(kind, offset, base);
    }

    fn end_statement(&mut self) {
        self.reduce_above(Precedence::Bracket);
        self.tree.statements.append(&mut self.terms);
        self.complete = false;
    }

    fn finish(mut self) -> Result<Tree<'s>> {
        if let Some(bracket) = self
            .pending
            .iter()
            .rfind(|pending| pending.precedence == Precedence::Bracket)
        {
            return Err(self.error(
                bracket.offset,
                format!("this `{}` is never closed", brackets(bracket.kind).0),
            ));
        }
        let dangling =
            |last: &Token| self.half_closed || continues_a_term(last.rule) && !self.complete;
        if let Some(last) = self.previous.filter(dangling) {
            return Err(self.error(last.start, "the file ends in the middle of an expression"));
        }
        self.end_statement();
        if let Some([a, b]) = characters::LOOK_ALIKES
            .into_iter()
            .find(|pair| pair.iter().all(|&letter| self.tree.uses_letter(letter)))
        {
            let offset = self.tree.source.text().find(b).unwrap_or_default();
            return Err(self.error(
                offset as u32,
                format!("the file uses both {a} and {b}, which are read as one letter; rename one"),
            ));
        }
        Ok(self.tree)
    }
}

/// The text that opens, and the token that closes, the brackets which make `kind`.
fn brackets(kind: Option<Kind>) -> (&'static str, Rule) {
    match kind {
        None => ("(", Rule::close_round),
        Some(Kind::List) => ("{", Rule::close_curly),
        Some(Kind::Association) => ("<|", Rule::close_association),
        Some(Kind::Part) => ("[[", Rule::close_square),
        Some(_) => ("[", Rule::close_square),
    }
}

fn opens_a_sequence(kind: Rule) -> bool {
    matches!(
        kind,
        Rule::open_square | Rule::open_curly | Rule::open_association
    )
}

fn continues_a_term(kind: Rule) -> bool {
    matches!(
        kind,
        Rule::plus
            | Rule::minus
            | Rule::times
            | Rule::divide
            | Rule::power
            | Rule::dot
            | Rule::rule
            | Rule::set
            | Rule::equal
    )
}

/// The letter and the exponent, if `rest` continues the number `before` as C's `1e-3` or Fortran's `1.5d0` would.
fn foreign_exponent<'t>(before: &str, rest: &'t str) -> Option<(char, &'t str)> {
    let letter = rest.chars().next()?;
    let marks_exponent =
        matches!(letter, 'e' | 'E') || matches!(letter, 'd' | 'D') && before.contains('.');
    if !marks_exponent {
        return None;
    }
    let signed = &rest[1..];
    let digits = signed
        .strip_prefix(['+', '-', '\u{2212}'])
        .unwrap_or(signed);
    let after = digits.trim_start_matches(|next: char| next.is_ascii_digit());
    (after.len() < digits.len()).then(|| (letter, &signed[..signed.len() - after.len()]))
}
