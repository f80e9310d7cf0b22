//! A language of one's own: counter machines, whose programs count registers up and down.
//!
//! It needs a syntax, a meaning and a generator. Loops, ⊥, equivalence, shrinking and law tests
//! come from the library. `cargo run --release --example own_language`

use kleene::check::{LawTest, Meaning, Program, Signature};
use kleene::domain::{Bottom, Lifted, Step, fix_tail};
use kleene::syntax::SyntaxError;
use kleene::{Equivalence, Int, Relation, State, assert_equivalent, assert_law, equivalent};
use quickcheck::{Arbitrary, Gen};

const REGISTERS: [&str; 2] = ["x", "y"];

#[derive(Clone, Debug, PartialEq)]
enum Counter {
    Up(&'static str),
    /// Counts down, unless the register is not positive.
    Down(&'static str),
    /// Clears the register if it holds this number.
    Wrap(&'static str, u32),
    Block(Vec<Counter>),
    /// Repeats its body while the register is positive.
    While(&'static str, Box<Counter>),
}

use Counter::{Block, Down, Up, While, Wrap};

fn repeat<const N: usize>(register: &'static str, body: [Counter; N]) -> Counter {
    While(register, Box::new(Block(body.into())))
}

/// ⟦c⟧: State → State⊥
fn meaning(command: &Counter) -> Meaning<State, Lifted<State>> {
    let signature = Signature::new().variables(REGISTERS);
    match *command {
        // ⟦up r⟧σ = [σ | r: σ r + 1]
        Up(r) => Meaning::new(signature, move |s: &State, meter| {
            meter.spend(200)?;
            Ok(s.clone().with(r, s.get(r) + 1))
        }),
        // ⟦down r⟧σ = if σ r > 0 then [σ | r: σ r − 1] else σ
        Down(r) => Meaning::new(signature, move |s: &State, meter| {
            meter.spend(200)?;
            Ok(if s.get(r) > 0 { s.clone().with(r, s.get(r) - 1) } else { s.clone() })
        }),
        // ⟦wrap r at n⟧σ = if σ r = n then [σ | r: 0] else σ
        // The meter makes the comparison, so a search learns how near it came. Its site is n.
        Wrap(r, n) => Meaning::new(signature, move |s: &State, meter| {
            meter.spend(200)?;
            let is_full = meter.compare(n as usize, Relation::Equal, &s.get(r), &n.into())?;
            Ok(if is_full { s.clone().with(r, 0) } else { s.clone() })
        }),
        // ⟦c; d⟧ = ⟦d⟧⊥ ∘ ⟦c⟧
        Block(ref commands) => {
            let parts: Vec<_> = commands.iter().map(meaning).collect();
            Meaning::new(signature, move |s: &State, meter| {
                parts.iter().try_fold(s.clone(), |s, c| c.apply(&s, meter))
            })
        }
        // ⟦while r do c⟧ = fix F, where F w σ = if σ r > 0 then w⊥(⟦c⟧σ) else σ
        While(r, ref body) => {
            let body = meaning(body);
            let least = fix_tail(move |s: State, meter| {
                Ok(if s.get(r) > 0 { Step::Again(body.apply(&s, meter)?) } else { Step::Done(s) })
            });
            Meaning::new(signature, move |s: &State, meter| least.apply(s.clone(), meter))
        }
    }
}

impl Program for Counter {
    type Input = State;
    type Output = Lifted<State>;

    fn denotation(&self) -> Result<Meaning<State, Lifted<State>>, SyntaxError> {
        Ok(meaning(self))
    }
}

impl Arbitrary for Counter {
    fn arbitrary(g: &mut Gen) -> Self {
        let r = *g.choose(&REGISTERS).unwrap();
        match g.choose(&[0, 0, 0, 1, 1, 1, 2, 3]).unwrap() {
            0 => Up(r),
            1 => Down(r),
            2 => Block(vec![Self::arbitrary(g), Self::arbitrary(g)]),
            _ => repeat(r, [Down(r), Self::arbitrary(g)]),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        match self.clone() {
            Up(_) | Down(_) | Wrap(..) => quickcheck::empty_shrinker(),
            Block(parts) => Box::new(parts.clone().into_iter().chain(parts.shrink().map(Block))),
            While(r, body) => {
                Box::new([*body.clone()].into_iter().chain(body.shrink().map(move |c| While(r, c))))
            }
        }
    }
}

/// Runs, compares and tests programs of the language.
pub fn demonstrate() {
    // A loop is the limit of its approximants: three turns need F⁴⊥.
    let add = repeat("x", [Down("x"), Up("y")]);
    let start = State::from([("x", 3), ("y", 4)]);
    assert!(meaning(&add).approximant(3).at(&start).is_err());
    assert_eq!(meaning(&add).approximant(4).at(&start).map(|end| end.get("y")), Ok(Int::from(7)));

    // A state that comes back proves ⊥.
    let bottom = meaning(&repeat("x", [Down("x"), Up("x")])).at(&start).unwrap_err();
    assert!(matches!(bottom, Bottom::Diverges(_)));
    println!("while x do (down x; up x) {bottom}\n");

    // Programs are compared on sampled states, and a witness is as small as can be found.
    assert_equivalent!(add, repeat("x", [Up("y"), Down("x")]));
    let verdict = Equivalence::new().check(&Block(vec![Down("x"), Up("x")]), &Block(vec![]));
    assert_eq!(verdict.witness().map(|witness| witness.input()), Some(&State::new()));
    println!("down x; up x and the empty block {verdict}\n");

    // The search solves a comparison that no random state would meet.
    let verdict = Equivalence::new().check(&Block(vec![Up("x"), Wrap("x", 987_654)]), &Up("x"));
    assert_eq!(verdict.witness().map(|witness| witness.input().get("x")), Some(987_653.into()));

    // Laws are tested on random programs, and a counterexample is shrunk.
    let then = |c: &Counter, d: &Counter| Block(vec![c.clone(), d.clone()]);
    assert_law(|c: Counter| {
        let once = repeat("x", [Down("x"), c]);
        equivalent(&then(&once, &once), &once)
    });
    let commute = |c: Counter, d: Counter| equivalent(&then(&c, &d), &then(&d, &c));
    let report = LawTest::new().run(commute);
    assert!(report.counterexample().is_some());
    println!("that commands commute {report}");
}

#[cfg(not(test))]
fn main() {
    demonstrate();
}
