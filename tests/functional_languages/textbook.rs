//! The machines equal the textbook meanings, which may only know less.

use kleene::check::{Observation, Sampling};
use kleene::domain::Limit;
use kleene::fl::{self, Dialect};
use kleene::kernel::{Input, Options, Outcome, Passing, Procedure, Scope, Value};
use kleene::lambda::{self, Strategy, Term};
use kleene::{Bottom, Budget, Equivalence, Meaning, iswim, plai};
use quickcheck::Gen;

use super::samples;

const BUDGET: Budget = Budget::new().fuel(300_000);

type Denote = fn(&str, &Options) -> Meaning<Input, Outcome>;

fn in_dialect(dialect: Dialect, text: &str, options: &Options) -> Meaning<Input, Outcome> {
    fl::meaning_with(&fl::parse_as(dialect, text).expect(text), options).unwrap()
}

const FL: Denote = |text, options| in_dialect(Dialect::Fl, text, options);
const FLBANG: Denote = |text, options| in_dialect(Dialect::FlBang, text, options);
const FLAVAR: Denote = |text, options| in_dialect(Dialect::Flavar, text, options);
const HOOPLA: Denote = |text, options| in_dialect(Dialect::Hoopla, text, options);
const PLAI: Denote =
    |text, options| plai::meaning_with(&plai::parse(text).expect(text), options).unwrap();
const ISWIM: Denote =
    |text, options| iswim::meaning_with(&iswim::parse(text).expect(text), options).unwrap();

fn settings() -> impl Iterator<Item = (Passing, Scope)> {
    use Passing::*;
    let both = |passing| [(passing, Scope::Static), (passing, Scope::Dynamic)];
    [Value, Name, Need, Reference, Denotation].into_iter().flat_map(both)
}

/// All that is seen of a run, with the words and places of its error. Two proofs of ⊥ may differ.
fn seen(outcome: &Outcome) -> String {
    let ending = outcome.bottom().map_or_else(|| outcome.describe(), |_| "⊥".into());
    format!("{:?} {ending}", Vec::from_iter(outcome.output()))
}

/// Holds the two meanings of each program equal, at the limit and at a depth.
#[track_caller]
fn hold_equal(
    denote: Denote,
    programs: &[String],
    settings: impl Iterator<Item = (Passing, Scope)>,
) {
    for (passing, scope) in settings {
        let (options, mut values) = (Options::new().passing(passing).scope(scope), 0);
        for (seed, text) in (0i32..).zip(programs) {
            let meanings = [denote(text, &options), denote(text, &options.clone().textbook())];
            let formals = ["(fl (a)", "(fl (a b)"].iter().position(|start| text.starts_with(start));
            let input =
                Input::from_iter([seed % 5, -2].into_iter().take(formals.map_or(0, |n| n + 1)));
            let input = input.reading([3, 0]).reach(20);
            for budget in [BUDGET, BUDGET.depth(seed as u64 % 4)] {
                let [machine, textbook] = meanings.each_ref().map(|m| m.within(budget).at(&input));
                let context = format!("by {passing:?}, {scope:?}, in {budget:?}: {text}");
                let is_known =
                    |outcome: &Outcome| outcome.unfinished().and_then(Bottom::limit).is_none();
                let is_cut = machine.unfinished() == Some(&Limit::Depth.into());
                assert_ne!(textbook.refines_to(&machine), Some(false), "{context}");
                if is_known(&textbook) && (is_known(&machine) || is_cut) {
                    assert_eq!(seen(&textbook), seen(&machine), "{context}");
                    values += usize::from(machine.value().is_some());
                }
            }
        }
        let runs = 2 * programs.len();
        assert!(8 * values > runs, "by {passing:?}, {scope:?}: {values} values in {runs} runs");
    }
}

/// Programs that put `forms` in each other's holes `%`. Their few names hide each other all the time.
fn tangled(around: &str, leaves: &[&str], forms: &[&[&str]]) -> Vec<String> {
    fn fill(text: &str, depth: u32, g: &mut Gen, leaves: &[&str], forms: &[&str]) -> String {
        let mut part = || {
            let choices =
                if depth == 0 || g.choose(&[0, 1, 2, 3]) == Some(&0) { leaves } else { forms };
            let form = *g.choose(choices).unwrap();
            fill(form, depth.saturating_sub(1), g, leaves, forms)
        };
        text.chars().map(|c| if c == '%' { part() } else { c.into() }).collect()
    }
    let program =
        |seed| fill(around, 3, &mut Gen::from_size_and_seed(1, seed), leaves, &forms.concat());
    (0..30).map(program).collect()
}

fn random_in(dialect: Dialect) -> Vec<String> {
    let program = |seed| fl::Program::arbitrary_in(dialect, &mut Gen::from_size_and_seed(12, seed));
    (0..15).map(|seed| program(seed).to_string()).collect()
}

const FUNCTIONAL: &[&str] = &[
    "(primop + % %)",
    "(- % %)",
    "(if (primop < % 2) % %)",
    "(let ((x %) (y %)) %)",
    "(let ((f (lambda (y) %))) %)",
    "(f %)",
    "(f x)",
    "((lambda (x) %) %)",
    "(letrec ((x %) (f (lambda (y) %))) %)",
    "(letrec ((f (lambda (y) (if (primop < y 1) % (f (primop - y 1)))))) (f %))",
    "(letrec ((p (pair % (lambda (z) (fst p))))) ((snd p) 0))",
    "(snd (pair % %))",
    "(select a (override (record (a %) (b %)) (conceal (a) (record (a %)))))",
];
const STATEFUL: &[&str] = &[
    "(begin (cell-set! c (primop + (cell-ref c) 1)) (cell-ref c))",
    "(begin (cell-set! c %) %)",
    "(label k %)",
    "(jump k %)",
    "(label j (begin (cell-set! again j) %))",
    "(let ((j (cell-ref again))) (begin (cell-set! again 0) (if (integer? j) % (jump j %))))",
    "(raise e %)",
    "(trap e (lambda (y) %) %)",
    "(handle e (lambda (x) %) %)",
];
const LEAVES: &[&str] = &["1", "2", "x", "x", "y"];
const AROUND_STATE: &str = "(let ((x 3) (y 5) (f (lambda (z) z)) (c (cell 0)) (again (cell 0)))
    (label k (trap e (lambda (z) z) (list % % x y (cell-ref c)))))";

#[test]
fn the_machine_equals_the_textbook_in_fl() {
    let around = "(let ((x 3) (y 5) (f (lambda (z) z))) (list % %))";
    let programs = [random_in(Dialect::Fl), tangled(around, LEAVES, &[FUNCTIONAL])].concat();
    hold_equal(FL, &programs, settings());
}

#[test]
fn the_machine_equals_the_textbook_in_flbang() {
    let tangled = tangled(AROUND_STATE, LEAVES, &[FUNCTIONAL, STATEFUL]);
    hold_equal(FLBANG, &[random_in(Dialect::FlBang), tangled].concat(), settings());
}

#[test]
fn the_machine_equals_the_textbook_in_flavar() {
    let assignments = ["(begin (set! x %) %)", "(begin (set! y %) y)", "(begin (set! f f) %)"];
    let tangled =
        tangled(AROUND_STATE, LEAVES, &[FUNCTIONAL, STATEFUL, &assignments, &assignments]);
    hold_equal(FLAVAR, &[random_in(Dialect::Flavar), tangled].concat(), settings());
}

#[test]
fn the_machine_equals_the_textbook_in_hoopla() {
    let allowed = |&(passing, scope): &_| passing != Passing::Denotation && scope == Scope::Static;
    hold_equal(HOOPLA, &random_in(Dialect::Hoopla), settings().filter(allowed));
}

#[test]
fn the_machine_equals_the_textbook_in_plai() {
    let forms = [
        "{+ % %}",
        "{if0 % % %}",
        "{with {x %} %}",
        "{{refun {y} %} x}",
        "{with {f {refun {x} %}} %}",
        "{rec {f {fun {y} {if0 y % {f {- y 1}}}}} %}",
        "{rec {y %} %}",
        "{f x}",
        "{f %}",
        "{set x %}",
        "{seqn {set y %} %}",
        "{setbox b %}",
        "{openbox b}",
        "{bindcc f %}",
    ];
    let around = "{with {x 1} {with {y 2} {with {b {newbox 0}} {with {f {fun {z} z}} {+ % x}}}}}";
    let random = samples::<plai::Program>(15).map(|program| program.to_string());
    hold_equal(PLAI, &Vec::from_iter(random.chain(tangled(around, LEAVES, &[&forms]))), settings());
}

#[test]
fn the_machine_equals_the_textbook_in_iswim() {
    let forms = [
        "(% + %)",
        "(if % < 2 then % else %)",
        "(let ⟨x, y⟩ ≡ ⟨%, %⟩ in %)",
        "(letrec f ≡ λy. if y < 1 then % else f (y - 1) in f %)",
        "(f %)",
        "(sumcase @1 % of (λx. %, λy. %))",
        "(listcase % :: nil of (%, λx. λz. %))",
        "(callcc (λk. % + (throw k %)))",
        "(r := %)",
        "(val r)",
        "(write %)",
        "readint",
        "(newvar n := 0 in (while val n < 2 do (n := val n + 1; %)); %)",
        "(handle e with λx. % in %)",
        "(raise ⟨e, %⟩)",
    ];
    let around = "let x ≡ 1, y ≡ 2, f ≡ λz. z in newvar r := 0 in newvar e := 0 in ⟨%, %, val r⟩";
    let random = samples::<iswim::Expression>(15).map(|program| program.to_string());
    hold_equal(
        ISWIM,
        &Vec::from_iter(random.chain(tangled(around, LEAVES, &[&forms]))),
        settings(),
    );
}

#[test]
fn both_answer_probes_alike() {
    let text = "(lambda (f) (letrec ((x (f 1)) (g (lambda (y) (pair x (f y))))) g))";
    for (passing, scope) in settings() {
        let options = Options::new().passing(passing).scope(scope);
        let (machine, textbook) = (FLAVAR(text, &options), FLAVAR(text, &options.textbook()));
        for budget in [BUDGET, BUDGET.depth(2)] {
            let sampling = Sampling::new().samples(100).budget(budget);
            let verdict = Equivalence::new().sampling(sampling).check(&machine, &textbook);
            assert!(verdict.witness().is_none() && verdict.tally().decided > 50, "{verdict}");
        }
    }
}

#[test]
fn procedures_go_between_the_textbook_meaning_and_rust() {
    let options = Options::new().passing(Passing::Need).textbook().primitive("size", 1, |list| {
        Ok((list[0].elements().map_or(0, |elements| elements.len()) as i64).into())
    });
    let text =
        "(let ((c (cell 10))) (lambda (f) (begin (:= c (+ (^ c) (f (size (list 1 2))))) (^ c))))";
    let outcome = FLBANG(text, &options).at(&Input::new());
    let add = outcome.value().and_then(Value::procedure).unwrap();
    let double = FL("(* 2)", &Options::new()).at(&Input::new());
    assert_eq!(add.apply([Procedure::new(|x| Ok(x.clone())).into()]).to_string(), "12");
    assert_eq!(add.apply([double.value().unwrap().clone()]).to_string(), "14");
}

#[test]
fn the_textbook_meanings_keep_to_the_budget_and_to_the_stack() {
    let run = |text, memory| {
        let budget = Budget::new().memory(memory);
        FLBANG(text, &Options::new().textbook()).within(budget).at(&Input::new()).to_string()
    };
    let chain =
        "(letrec ((f (lambda (n g) (if (= n 0) (g 0) (f (- n 1) (lambda (x) (+ 1 (g x))))))))
        (f 20000 (lambda (x) x)))";
    assert_eq!(run(chain, 1 << 28), "20000");
    assert_eq!(run(chain, 1 << 22), "unknown: the memory ran out");
    assert_eq!(
        run("(letrec ((f (lambda (n) (if (= n 0) 0 (f (- n 1)))))) (f 20000))", 1 << 16),
        "0"
    );

    let omega = Strategy::Eager.textbook(&lambda::parse("(λx. x x) (λx. x x)").unwrap()).unwrap();
    let outcome = omega.within(Budget::new().memory(1 << 26)).at(&vec![]);
    assert_eq!(outcome, lambda::Outcome::Bottom(Limit::Memory.into()));
}

#[test]
fn the_machine_equals_the_textbook_in_the_lambda_calculus() {
    for strategy in [Strategy::Reduction, Strategy::NormalOrder, Strategy::Eager] {
        let mut values = 0;
        for (seed, term) in (0..).zip(samples::<Term>(400)) {
            let operands = [Term::numeral(2), Term::variable("x")][..seed as usize % 3].to_vec();
            for budget in [BUDGET, BUDGET.depth(seed % 7)] {
                let [machine, textbook] = [strategy.meaning(&term), strategy.textbook(&term)]
                    .map(|meaning| meaning.unwrap().within(budget).at(&operands));
                if textbook != lambda::Outcome::Bottom(Limit::Fuel.into()) {
                    assert_eq!(textbook, machine, "{strategy:?} in {budget:?}: {term}");
                    values += usize::from(machine.value().is_some());
                }
            }
        }
        assert!(values > 300, "{strategy:?} gave {values} values");
    }
}
