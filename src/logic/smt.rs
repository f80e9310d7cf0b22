//! Problems in SMT-LIB 2, for another solver to check. Products, quotients and quantifiers are written
//! as they stand, and none of our axioms goes with them.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{Attempt, Formula, GaveUp, Node, Part, Polynomial, Symbol, Terms, Unknown};
use crate::store::{Division, Int};

/// SMT-LIB's `div` leaves a remainder that is never negative, and says nothing of a zero divisor.
const DIVISIONS: &str = "\
(define-fun euclid ((a Int) (b Int)) Int (ite (= b 0) 0 (div a b)))
(define-fun trunc ((a Int) (b Int)) Int (ite (>= a 0) (euclid a b) (- (euclid (- a) b))))
(define-fun floor ((a Int) (b Int)) Int (ite (>= b 0) (euclid a b) (euclid (- a) (- b))))
";

impl Terms {
    /// A script with one `(check-sat)` for each problem: a title, and formulas that cannot all hold.
    pub fn smt(&self, problems: &[(String, Vec<Formula>)]) -> Attempt<String> {
        let mut script = Script {
            terms: self,
            text: format!("(set-logic ALL)\n{DIVISIONS}"),
            indices: FxHashMap::default(),
        };
        for part in self.walk(problems.iter().flat_map(|(_, formulas)| formulas).copied()) {
            let before = script.text.len();
            script.introduce(part)?;
            self.effort.hold((script.text.len() - before) as u64);
            self.effort.spend(10 * (script.text.len() - before) as u64)?;
        }
        for (title, formulas) in problems {
            let asserted = formulas.iter().map(|&p| format!("(assert {})\n", script.formula(p)));
            let (title, asserted) =
                (title.replace(char::is_control, " "), String::from_iter(asserted));
            self.effort.spend(10 * asserted.len() as u64)?;
            _ = write!(script.text, "\n; {title}\n(push)\n{asserted}(check-sat)\n(pop)\n");
        }
        Ok(script.text)
    }
}

struct Script<'a> {
    terms: &'a Terms,
    text: String,
    /// The indices that are free in each part. They are the parameters of its definition.
    indices: FxHashMap<Part, BTreeSet<Symbol>>,
}

impl Script<'_> {
    /// Declares or defines a part whose children have been.
    fn introduce(&mut self, part: Part) -> Attempt<()> {
        let children = self.terms.children(part);
        let mut free: BTreeSet<_> =
            children.iter().flat_map(|child| &self.indices[child]).copied().collect();
        let body = match part {
            Part::Formula(p) => match self.terms.node(p) {
                Node::AtLeast(..) => None,
                Node::And(all) => {
                    Some(("Bool", apply("and", "true", all.iter().map(|&p| self.formula(p)))))
                }
                Node::All(k, range, p) => {
                    free.remove(k);
                    let (k, [a, b]) =
                        (self.name(Part::Symbol(*k)), range.each_ref().map(|end| self.term(end)));
                    Some((
                        "Bool",
                        format!("(forall (({k} Int)) (=> (<= {a} {k} {b}) {}))", self.formula(*p)),
                    ))
                }
            },
            Part::Symbol(symbol) => {
                if let Unknown::Index(..) = self.terms.unknown(symbol) {
                    free.insert(symbol);
                }
                self.unknown(symbol)?.map(|body| ("Int", body))
            }
        };
        if let Some((sort, body)) = body {
            let parameters = free.iter().map(|&k| format!("({} Int)", self.name(Part::Symbol(k))));
            let (name, parameters) = (self.name(part), Vec::from_iter(parameters).join(" "));
            _ = writeln!(self.text, "(define-fun {name} ({parameters}) {sort} {body})");
        }
        self.indices.insert(part, free);
        Ok(())
    }

    /// The definition of a symbol, unless it is a variable, which is declared instead.
    fn unknown(&mut self, symbol: Symbol) -> Attempt<Option<String>> {
        let (unknown, name) = (self.terms.unknown(symbol), self.name(Part::Symbol(symbol)));
        let operands: Vec<_> = unknown.operands().map(|p| self.term(p)).collect();
        let rounding = |rule: &Division| match rule {
            Division::Truncate => "trunc",
            Division::Floor => "floor",
            Division::Euclid => "euclid",
        };
        Ok(Some(match (unknown, &operands[..]) {
            (Unknown::Number(..) | Unknown::Array(..), _) => {
                let domain = if self.terms.is_array(symbol) { "Int" } else { "" };
                _ = writeln!(self.text, "(declare-fun {name} ({domain}) Int)");
                return Ok(None);
            }
            (Unknown::Index(..), _) => return Ok(None),
            (Unknown::Choice(p, ..), [e, f]) => format!("(ite {} {e} {f})", self.formula(*p)),
            (Unknown::Product(..), [e, f]) => format!("(* {e} {f})"),
            (Unknown::Quotient(rule, ..), [a, b]) => format!("({} {a} {b})", rounding(rule)),
            (Unknown::Remainder(rule, ..), [a, b]) => {
                format!("(- {a} (* {b} ({} {a} {b})))", rounding(rule))
            }
            (Unknown::Element(..), [array, index]) => format!("({array} {index})"),
            _ => return Err(GaveUp),
        }))
    }

    /// Only letters and digits of a user's name are kept, and its number keeps it apart.
    fn name(&self, part: Part) -> String {
        match part {
            Part::Formula(p) => format!("p!{}", p.index()),
            Part::Symbol(symbol) => {
                let spelt = self.terms.name(symbol).map_or("", |name| name.as_str());
                let spelt = spelt.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
                let plain: String =
                    spelt.chars().filter(char::is_ascii_alphanumeric).take(30).collect();
                format!("{}.{symbol}", if plain.is_empty() { "t" } else { &plain })
            }
        }
    }

    fn mention(&self, part: Part) -> String {
        let indices = self.indices[&part].iter().map(|&k| Part::Symbol(k)).filter(|&k| k != part);
        match Vec::from_iter(indices.map(|k| self.name(k))).join(" ").as_str() {
            "" => self.name(part),
            indices => format!("({} {indices})", self.name(part)),
        }
    }

    fn formula(&self, p: Formula) -> String {
        match self.terms.node(p) {
            Node::AtLeast(form, least) => {
                let relation = if p.is_negated() { "<" } else { ">=" };
                format!("({relation} {} {})", self.term(self.terms.form(*form)), numeral(least))
            }
            _ if p.is_negated() => format!("(not {})", self.mention(p.into())),
            _ => self.mention(p.into()),
        }
    }

    fn term(&self, p: &Polynomial) -> String {
        let product = |(monomial, n): (super::Monomial, &Int)| {
            self.terms.effort.record(n.printing_cost());
            let factors = monomial.factors().iter().map(|&x| self.mention(Part::Symbol(x)));
            apply("*", "1", (*n != 1).then(|| numeral(n)).into_iter().chain(factors))
        };
        apply("+", "0", p.all_terms().map(product))
    }
}

fn numeral(n: &Int) -> String {
    if *n < 0 { format!("(- {})", n.abs()) } else { n.to_string() }
}

fn apply(operator: &str, unit: &str, operands: impl Iterator<Item = String>) -> String {
    match &Vec::from_iter(operands)[..] {
        [] => unit.into(),
        [only] => only.clone(),
        all => format!("({operator} {})", all.join(" ")),
    }
}
