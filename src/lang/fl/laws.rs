//! The catalogue of laws and non-laws, after Turbak and Gifford, chapters 6 to 9.

use std::fmt;

use quickcheck::Gen;

use super::arbitrary::{Grammar, Risk, Type};
use super::{Dialect, meaning_with, parse_as};
use crate::check::law::schema::{Instance, entry};
use crate::check::{Claim, Law, Meaning};
use crate::domain::Budget;
use crate::lang::kernel::generator::shrink;
use crate::lang::kernel::{Input, Options, Outcome, Passing, Scope, Shape, Value};
use crate::store::random::numeral;
use crate::syntax::SyntaxError;
use crate::syntax::sexp::{self, Datum, Sexp};

/// An entry: its claim, its name, and two schemas. Each follows its setting, or they share one.
macro_rules! law {
    ($claim:ident $name:literal, $setting:literal: $left:literal = $right:literal) => {
        restated(
            Claim::$claim,
            concat!($left, " ≡ ", $right, " in ", $setting),
            entry::<Phrase>(
                Claim::Holds,
                $name,
                concat!($setting, ": ", $left),
                concat!($setting, ": ", $right),
            ),
        )
    };
    ($claim:ident $name:literal, $schema:literal in $left:literal = $right:literal) => {
        restated(
            Claim::$claim,
            concat!($schema, " in ", $left, " ≡ the same in ", $right),
            entry::<Phrase>(
                Claim::Holds,
                $name,
                concat!($left, ": ", $schema),
                concat!($right, ": ", $schema),
            ),
        )
    };
}

fn restated(claim: Claim, statement: &str, law: Law) -> Law {
    Law::new(claim, law.name().to_owned(), statement, move |runner| law.test(runner))
}

/// Both halves of the book's claims: where each law holds, and where it does not.
///
/// A schema is the body of a program whose arguments are `a` and `b`. `(subst E x B)` is `B` with `E`
/// for `x`. A metavariable's letter gives its sort, and an `X` after it lets it mention `x`.
///
/// | letter | stands for |
/// | --- | --- |
/// | `N` | a numeral |
/// | `T` | an integer expression that always has a value |
/// | `E` | one that may be an error |
/// | `D` | one that may also diverge |
/// | `C` | one that may also use the cell `c`, control points and exceptions |
/// | `S` | one that may also assign variables |
/// | `B`, `F` | a boolean and a procedure expression, which may be errors or diverge |
pub fn laws() -> Vec<Law> {
    [procedures(), arithmetic(), mechanisms(), data(), state(), control()].concat()
}

#[rustfmt::skip]
fn procedures() -> Vec<Law> {
    vec![
        law!(Holds "beta-by-name", "fl by name": "((lambda (x) DX) D)" = "(subst D x DX)"),
        law!(Fails "beta-by-value", "fl by value": "((lambda (x) EX) E)" = "(subst E x EX)"),
        law!(Holds "beta-value", "fl! by value": "((lambda (x) CX) N)" = "(subst N x CX)"),
        law!(Fails "beta-by-need-with-state", "flavar! by need": "((lambda (x) TX) S)" = "(subst S x TX)"),
        law!(Holds "beta-by-name-with-state", "flavar! by name": "((lambda (x) EX) S)" = "(subst S x EX)"),
        law!(Fails "eta", "fl by name": "(lambda (x) (F x))" = "F"),
        law!(Holds "eta-for-abstractions", "fl! by value": "(lambda (y) ((lambda (x) CX) y))" = "(lambda (x) CX)"),
        law!(Holds "alpha", "fl! by value": "(lambda (x) CX)" = "(lambda (y) (subst y x CX))"),
        law!(Fails "alpha-with-capture", "fl by name": "(lambda (x) EX)" = "(lambda (a) (subst a x EX))"),
        law!(Fails "alpha-under-dynamic-scope", "fl by value, dynamic":
            "(let ((x 0)) (let ((f (lambda () TX))) (let ((x N)) (f))))" =
            "(let ((x 0)) (let ((f (lambda () TX))) (let ((y N)) (f))))"),
        law!(Fails "alpha-by-denotation", "fl by denotation":
            "((let ((a N)) (lambda (y) y)) T)" = "((let ((z N)) (lambda (y) y)) T)"),
        law!(Holds "let-is-an-applied-lambda", "flavar! by reference": "(let ((x S)) SX)" = "((lambda (x) SX) S)"),
        law!(Holds "rec-unfolds", "fl by name":
            "(rec f (lambda (x) (if (scand (< 0 x) (< x 5)) (+ EX (f (- x 1))) E)))" =
            "(lambda (x) (if (scand (< 0 x) (< x 5)) (+ EX ((rec f (lambda (x) (if (scand (< 0 x) (< x 5)) (+ EX (f (- x 1))) E))) (- x 1))) E))"),
        law!(Fails "rec-unfolds-with-state", "fl! by value":
            "((rec f (begin C (lambda (x) (if (= x 0) 0 (f 0))))) 1)" =
            "((begin C (lambda (x) (if (= x 0) 0 ((rec f (begin C (lambda (x) (if (= x 0) 0 (f 0))))) 0)))) 1)"),
    ]
}

#[rustfmt::skip]
fn arithmetic() -> Vec<Law> {
    vec![
        law!(Holds "doubling", "fl by name": "(+ D D)" = "(* 2 D)"),
        law!(Fails "doubling-with-state", "fl! by value": "(+ C C)" = "(* 2 C)"),
        law!(Holds "addition-commutes", "fl by name": "(+ E1 E2)" = "(+ E2 E1)"),
        law!(Fails "addition-commutes-with-divergence", "fl by name": "(+ D1 D2)" = "(+ D2 D1)"),
        law!(Fails "addition-commutes-with-state", "fl! by value": "(+ C1 C2)" = "(+ C2 C1)"),
        law!(Holds "addition-commutes-without-interference", "fl! by value": "(+ C T)" = "(+ T C)"),
        law!(Fails "equal-branches-merge", "fl by name": "(if B E E)" = "E"),
        law!(Fails "and-short-circuits", "fl by name": "(and? B1 B2)" = "(scand B1 B2)"),
    ]
}

#[rustfmt::skip]
fn mechanisms() -> Vec<Law> {
    vec![
        law!(Holds "need-is-name", "(let ((x D)) DX)" in "fl by need" = "fl by name"),
        law!(Fails "need-is-name-with-state", "(let ((x S)) TX)" in "flavar! by need" = "flavar! by name"),
        law!(Fails "need-is-value-with-state", "(let ((x S1)) (+ S2 x))" in "flavar! by need" = "flavar! by value"),
        law!(Holds "value-is-name-when-total", "(let ((x T)) TX)" in "fl by value" = "fl by name"),
        law!(Fails "value-is-name", "(let ((x D)) TX)" in "fl by value" = "fl by name"),
        law!(Holds "reference-is-value-without-assignment", "(let ((x a)) CX)" in "fl! by reference" = "fl! by value"),
        law!(Fails "reference-is-value", "(let ((x a)) SX)" in "flavar! by reference" = "flavar! by value"),
        law!(Fails "dynamic-scope-is-static",
            "(let ((f (lambda () T))) (let ((a N)) (f)))" in "fl by value, dynamic" = "fl by value"),
    ]
}

#[rustfmt::skip]
fn data() -> Vec<Law> {
    vec![
        law!(Holds "first-of-a-pair", "fl by name": "(fst (pair D1 D2))" = "D1"),
        law!(Fails "first-of-a-strict-pair", "fl by value": "(fst (pair E1 E2))" = "E1"),
        law!(Holds "override-prefers-the-second", "fl by value":
            "(select m (override (record (m T1) (n T2)) (record (m E))))" = "E"),
        law!(Holds "override-associates", "fl by value":
            "(override (override (record (m E1)) (record (m E2) (n E3))) (record (n E4)))" =
            "(override (record (m E1)) (override (record (m E2) (n E3)) (record (n E4))))"),
        law!(Fails "override-commutes", "fl by value":
            "(override (record (m T1)) (record (m T2)))" = "(override (record (m T2)) (record (m T1)))"),
    ]
}

#[rustfmt::skip]
fn state() -> Vec<Law> {
    vec![
        law!(Holds "right-unit", "fl! by value": "(let ((x C)) x)" = "C"),
        law!(Holds "let-associates", "fl! by value":
            "(let ((x (let ((x C)) CX1))) CX2)" = "(let ((x C)) (let ((x CX1)) CX2))"),
        law!(Holds "fetch-after-allocation", "fl! by value": "(^ (cell C))" = "C"),
        law!(Holds "fetch-after-update", "fl! by value": "(begin (:= c T) (^ c))" = "(begin (:= c T) T)"),
        law!(Holds "update-after-update", "fl! by value": "(begin (:= c T1) (:= c T2))" = "(:= c T2)"),
        law!(Holds "update-after-fetch", "fl! by value": "(begin C (:= c (^ c)))" = "(begin C #u)"),
        law!(Holds "distinct-cells-commute", "fl! by value":
            "(let ((d (cell 0))) (begin (:= c T1) (:= d T2) (^ d)))" =
            "(let ((d (cell 0))) (begin (:= d T2) (:= c T1) (^ d)))"),
        law!(Fails "a-cell-is-its-content", "fl! by value": "(let ((x (^ c))) (begin C x))" = "(begin C (^ c))"),
    ]
}

#[rustfmt::skip]
fn control() -> Vec<Law> {
    vec![
        law!(Holds "unused-label", "fl! by value": "(label k C)" = "C"),
        law!(Holds "jump-to-own-label", "fl! by value": "(label k (jump k C))" = "C"),
        law!(Holds "jump-discards-its-context", "fl! by value": "(label k (+ (jump k C1) C2))" = "C1"),
        law!(Fails "label-commutes-with-its-context", "fl! by value":
            "(+ T (label k (jump k C)))" = "(label k (+ T (jump k C)))"),
        law!(Holds "cwcc-is-label", "fl! by value":
            "(cwcc (lambda (k) (+ C1 (k C2))))" = "(label k (+ C1 (jump k C2)))"),
        law!(Holds "trap-resumes", "fl! by value":
            "(trap e (lambda (x) CX) (+ C1 (raise e C2)))" = "(+ C1 (let ((x C2)) CX))"),
        law!(Holds "handle-terminates", "fl! by value":
            "(handle e (lambda (x) CX) (+ C1 (raise e C2)))" = "(begin C1 (let ((x C2)) CX))"),
        law!(Fails "trap-is-handle", "fl! by value":
            "(trap e (lambda (x) TX) (+ T (raise e N)))" = "(handle e (lambda (x) TX) (+ T (raise e N)))"),
    ]
}

/// What a metavariable stands for.
#[derive(Clone)]
struct Phrase {
    text: String,
    result: Type,
}

impl Instance for Phrase {
    type Whole = Meaning<Input, Outcome>;

    /// The store is observed too: the cell `c`, or the variables.
    fn read(text: &str) -> Result<Self::Whole, SyntaxError> {
        let (setting, schema) = text.split_once(": ").unwrap_or(("", text));
        let body = substituted(&sexp::read_one(schema, "a schema")?, None);
        let (dialect, body) = match setting.split(' ').next() {
            Some("fl!") => (Dialect::FlBang, format!("(let ((c (cell 0))) (pair {body} (^ c)))")),
            Some("flavar!") => (Dialect::Flavar, format!("(let ((c (cell 0))) (list {body} a b))")),
            _ => (Dialect::Fl, body.to_string()),
        };
        let passing = match setting.split([' ', ',']).nth(2) {
            Some("name") => Passing::Name,
            Some("need") => Passing::Need,
            Some("reference") => Passing::Reference,
            Some("denotation") => Passing::Denotation,
            _ => Passing::Value,
        };
        let scope = if setting.ends_with("dynamic") { Scope::Dynamic } else { Scope::Static };
        let program = parse_as(dialect, &format!("(fl (a b) {body})"))?;
        meaning_with(&program, &Options::new().passing(passing).scope(scope))
            .map(|meaning| meaning.on_integers())
    }

    fn generate(sort: &str, g: &mut Gen) -> Self {
        let variables: &[_] = if sort.ends_with('X') { &["a", "b", "x", "x"] } else { &["a", "b"] };
        let (dialect, risk, result) = match sort.trim_end_matches('X') {
            "N" | "T" => (Dialect::Fl, Risk::None, Type::Integer),
            "E" => (Dialect::Fl, Risk::Errors, Type::Integer),
            "C" => (Dialect::FlBang, Risk::Errors, Type::Integer),
            "S" => (Dialect::Flavar, Risk::Errors, Type::Integer),
            "B" => (Dialect::Fl, Risk::Divergence, Type::Boolean),
            "F" => (Dialect::Fl, Risk::Divergence, Type::Procedure),
            _ => (Dialect::Fl, Risk::Divergence, Type::Integer),
        };
        let grammar = Grammar::new(dialect, risk, variables);
        let text = match dialect {
            _ if sort == "N" => numeral(g).to_string(),
            Dialect::FlBang => grammar.with("c", Type::Cell).text(g, result, g.size()),
            _ => grammar.text(g, result, g.size()),
        };
        Self { text, result }
    }

    fn smaller(&self) -> Vec<Self> {
        let bodies = parse_as(Dialect::Flavar, &self.text)
            .into_iter()
            .flat_map(|program| shrink(&program.body));
        bodies
            .map(|body| Self { text: body.to_string(), ..*self })
            .filter(Self::is_well_typed)
            .collect()
    }
}

impl Phrase {
    /// Whether one run of it shows no other type than its own.
    fn is_well_typed(&self) -> bool {
        let text = format!("(let ((a 1) (b 2) (x 3) (c (cell 0))) {self})");
        let meaning = parse_as(Dialect::Flavar, &text).and_then(|program| super::meaning(&program));
        meaning.is_ok_and(|meaning| {
            let outcome = meaning.within(Budget::new().fuel(100_000)).at(&Input::new());
            match (outcome.value().map(Value::shape), self.result) {
                (Some(Shape::Integer(_)), Type::Integer)
                | (Some(Shape::Boolean(_)), Type::Boolean)
                | (Some(Shape::Procedure(_)), Type::Procedure) => true,
                (Some(_), _) => false,
                (None, _) => outcome.fault().is_none_or(|fault| !fault.name().starts_with("not-")),
            }
        })
    }
}

/// Carries out each `(subst E x B)`. No random phrase binds `x` or a free variable of `E`.
fn substituted(sexp: &Sexp, replacement: Option<(&Sexp, &Sexp)>) -> Sexp {
    match (sexp.list(), replacement) {
        (Some([_, value, name, body]), _) if sexp.keyword().as_deref() == Some("subst") => {
            substituted(body, Some((name, value)))
        }
        (Some(items), _) => {
            Datum::List(items.iter().map(|item| substituted(item, replacement)).collect()).into()
        }
        (_, Some((name, value))) if sexp == name => value.clone(),
        _ => sexp.clone(),
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
