//! A language of one's own: expressions over 64-bit integers that wrap, with a heap and functions.
//!
//! `cargo run --example heap` finds the bug in its optimiser. With arguments it is the language's
//! command line, as in `cargo run --example heap -- run -e '(* x x)' x=7`.

use kleene::check::{Claim, Halt, Language, Law, Meaning, Outcome, Rule, Signature};
use kleene::domain::{Meter, Recur, fix_calls};
use kleene::syntax::{self, Form, Part, SyntaxError, Tree};
use kleene::{Division, Int, Integers, Name, Operator, Relation, State, parts};

pub(crate) type Expression = Tree<Exp>;

#[derive(Clone, PartialEq)]
pub(crate) enum Exp {
    Number(Int),
    Variable(Name),
    Binary(Operator, Expression, Expression),
    Compare(Relation, Expression, Expression),
    If(Expression, Expression, Expression),
    Let(Name, Expression, Expression),
    /// `(def f x body rest)`: a function of x alone, which sees itself and those around it.
    Def(Name, Name, Expression, Expression),
    Call(Name, Expression),
    New(Expression),
    Load(Expression),
    Store(Expression, Expression),
}

use Exp::*;

impl Form for Exp {
    fn parts(&mut self) -> Vec<Part<'_>> {
        match self {
            Number(n) => parts![n],
            Variable(x) => parts![x],
            Binary(operator, a, b) => parts![operator, a, b],
            Compare(relation, a, b) => parts![relation, a, b],
            If(test, a, b) => parts!["if", test, a, b],
            Let(x, a, b) => parts!["let", x, a, b],
            Def(f, x, body, rest) => parts!["def", Part::symbol(f), x, body, rest],
            Call(f, a) => parts![Part::symbol(f), a],
            New(a) => parts!["new", a],
            Load(a) => parts!["load", a],
            Store(a, b) => parts!["store", a, b],
        }
    }
}

impl std::fmt::Display for Exp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        syntax::write_list(self, f)
    }
}

impl Language for Exp {
    const NAME: &'static str = "heap";
    type Input = State;
    type Output = Outcome;

    fn forms() -> Vec<Self> {
        use {Operator::*, Relation::*};
        let (e, x, f) = (|| Tree::new(Number(0.into())), || "x".into(), || "f".into());
        let mut forms = vec![Variable(x()), If(e(), e(), e()), Let(x(), e(), e())];
        forms.extend([Add, Subtract, Multiply, Divide].map(|operator| Binary(operator, e(), e())));
        forms.extend([Equal, Less].map(|relation| Compare(relation, e(), e())));
        forms.extend([New(e()), Load(e()), Store(e(), e())]);
        forms.extend([Def(f(), x(), e(), Call(f(), e()).into())]);
        forms
    }

    /// ⟦e⟧σ = eval e σ [] (fix F), where F call (def, n, heap) = eval body [x: n] heap call
    fn meaning(program: &Expression) -> Result<Meaning<State, Outcome>, SyntaxError> {
        check_calls(program, &[])?;
        let call = fix_calls(|call, (scope, n, mut heap): Argument, meter| {
            let Def(_, x, body, _) = scope[scope.len() - 1].form() else { unreachable!() };
            let result = eval(body, &State::from([(x, n)]), &scope, &mut heap, call, meter)?;
            Ok((result, heap))
        });
        let (signature, program) = (Signature::of(program).integers(WORDS), program.clone());
        Ok(Meaning::new(signature, move |state, meter| {
            eval(&program, state, &[], &mut Vec::new(), &mut |a, m| call.apply(a, m), meter).into()
        }))
    }

    fn laws() -> Vec<Law> {
        vec![
            Law::of::<Self>(Claim::Holds, "let-of-itself", "(let $x $a $x)", "$a"),
            Law::of::<Self>(Claim::Fails, "addition-commutes", "(+ $a $b)", "(+ $b $a)"),
        ]
    }
}

const WORDS: Integers = Integers::I64;

/// All that a call depends on: the definitions up to the function's, its argument, and the heap.
type Argument = (Vec<Expression>, Int, Vec<Int>);

/// The definitions up to the innermost one of `f`.
fn up_to<'a>(f: &Name, scope: &'a [Expression]) -> Option<&'a [Expression]> {
    let at = scope.iter().rposition(|def| matches!(def.form(), Def(g, ..) if g == f))?;
    Some(&scope[..=at])
}

fn check_calls(e: &Expression, scope: &[Expression]) -> Result<(), SyntaxError> {
    let inner = match e.form() {
        Call(f, _) if up_to(f, scope).is_none() => {
            return Err(SyntaxError::invalid(e.span(), format!("`{f}` is not defined")));
        }
        Def(..) => &[scope, std::slice::from_ref(e)].concat(),
        _ => scope,
    };
    e.children().iter().try_for_each(|child| check_calls(child, inner))
}

/// Each arm is one equation. `?` passes on an error or ⊥.
fn eval(
    e: &Expression,
    state: &State,
    scope: &[Expression],
    heap: &mut Vec<Int>,
    call: Recur<Argument, (Int, Vec<Int>), Halt>,
    meter: &mut Meter,
) -> Result<Int, Halt> {
    let error = |cause| Halt::error(e.span(), cause);
    let cell = |n: Int, heap: &[Int]| {
        usize::try_from(n).ok().filter(|&k| k < heap.len()).ok_or_else(|| error("no such cell"))
    };
    meter.nested(|m| {
        let mut part = |a, m: &mut Meter| eval(a, state, scope, heap, call, m);
        Ok(match e.form() {
            Number(n) => WORDS.fit(n.clone()),
            Variable(x) => WORDS.fit(state.get(x)),
            Binary(operator, a, b) => {
                let (a, b) = (part(a, m)?, part(b, m)?);
                let result = m.calculate(e.site(), *operator, a, &b, Division::Truncate)?;
                WORDS.fit(result.ok_or_else(|| error("division by zero"))?)
            }
            Compare(relation, a, b) => {
                let (a, b) = (part(a, m)?, part(b, m)?);
                i64::from(m.compare(e.site(), *relation, &a, &b)?).into()
            }
            If(test, a, b) => {
                let holds = !part(test, m)?.is_zero();
                part(if m.branch(test.span(), holds) { a } else { b }, m)?
            }
            Let(x, a, b) => eval(b, &state.clone().with(x, part(a, m)?), scope, heap, call, m)?,
            Def(.., rest) => {
                m.spend(10 * scope.len() as u64)?;
                eval(rest, state, &[scope, std::slice::from_ref(e)].concat(), heap, call, m)?
            }
            Call(f, a) => {
                let (n, scope) = (part(a, m)?, up_to(f, scope).unwrap_or_default().to_vec());
                let copied = 32 * (scope.len() + heap.len()) as u64;
                m.spend(copied).and_then(|()| m.hold(copied))?;
                let (result, after) = call((scope, n, std::mem::take(heap)), m)?;
                m.release(copied);
                *heap = after;
                result
            }
            New(a) => {
                let n = part(a, m)?;
                m.hold(32)?;
                heap.push(n);
                (heap.len() - 1).into()
            }
            Load(a) => part(a, m).and_then(|a| Ok(heap[cell(a, heap)?].clone()))?,
            Store(a, b) => {
                let (a, n) = (part(a, m)?, part(b, m)?);
                cell(a, heap).map(|k| std::mem::replace(&mut heap[k], n))?
            }
        })
    })
}

/// The last rule is wrong: a write has an effect, even where its result is multiplied by 0.
pub(crate) fn optimise(program: &Expression) -> Expression {
    let rules = [("(+ $a 0)", "$a"), ("(if 1 $a $b)", "$a"), ("(* 0 (store $a $b))", "0")];
    let rules = rules.map(|(left, right)| Rule::<Exp>::new(left, right).expect("a rule"));
    rules.iter().fold(program.clone(), |program, rule| rule.apply(&program))
}

/// The write happens only where 3x + y = 1000003 and x − y = 9.
pub(crate) const NEEDLE: &str = "(let p (new 0)
    (+ (if (= (+ (* 3 x) y) 1000003) (if (= (- x y) 9) (* 0 (store p 1)) 0) 0) (load p)))";

#[cfg(not(test))]
fn main() -> std::process::ExitCode {
    #[cfg(feature = "cli")]
    if std::env::args().len() > 1 {
        return kleene::cli::main_for::<Exp>();
    }
    let (test, needle) = (kleene::PassTest::new(optimise), NEEDLE.parse().expect("a program"));
    println!("{}\n\nThe pass {}", test.verdict(&needle), test.example(needle).run());
    std::process::ExitCode::SUCCESS
}
