//! Guarded commands, their powerdomain, and weakest preconditions.

use kleene::domain::{Limit, Meter, Plotkin, Pointed, Poset, Step};
use kleene::imp::{Assertion, Start, wlp, wp};
use kleene::{Bottom, Budget, State, assert_equivalent};

use super::{Run, check, schedule};

#[test]
fn any_true_guard_may_be_taken() {
    check("if true -> x := 1 [] x = 0 -> x := 2 [] x > 0 -> x := 3 fi", "x = 1 | x = 2");
    check("do x < 2 -> x := x + 1 [] x < 2 -> x := x + 2 od", "x = 2 | x = 3");
}

#[test]
fn with_no_true_guard_if_aborts_and_do_ends() {
    check("x := 1; if x < 0 -> skip fi", "abort with x = 1");
    check("x := 1; do x < 0 -> skip od", "x = 1");
    check("catchin if false -> skip fi with x := 2", "x = 2");
    check("catch oops in if false -> skip fi with x := 2", "abort with {}");
}

#[test]
fn one_reachable_cycle_puts_bottom_in_the_set() {
    check("do x < 3 -> x := x + 1 [] x = 2 -> x := 0 od", "x = 3 | ⊥");
    check("if true -> while true do x := (x + 1) rem 1000 [] true -> skip fi", "{} | ⊥");
    check("if true -> A(0) := 1 [] true -> skip fi", "{} | ⊥");
}

#[test]
fn paths_that_merge_are_no_cycle() {
    check("do x < 9 -> x := x + 1 [] x < 8 -> x := x + 2 od", "x = 9");
    check("for i := 1 to 40 do if true -> x := 1 [] true -> x := 2 fi", "x = 1 | x = 2");
}

#[test]
fn a_guard_without_a_value_aborts_the_whole_choice() {
    Run::checked().check("if true -> y := 1 [] 1 / x = 0 -> y := 2 fi", "abort with {}");
}

#[test]
fn an_approximant_cuts_each_path_at_its_own_turn() {
    let program = "do x < 3 -> x := x + 1 [] x < 3 -> x := x + 3 od";
    for (depth, expected) in
        [(1, "?"), (2, "x = 3 | ?"), (3, "x = 3 | x = 4 | ?"), (4, "x = 3 | x = 4 | x = 5")]
    {
        Run::within(Budget::new().depth(depth)).check(program, expected);
    }
    Run::within(Budget::new().depth(50)).check("do true -> skip od", "?");
}

#[test]
fn events_belong_to_their_executions() {
    check("if true -> !1 [] true -> !2; while true do skip fi; !3", "!1 !3 {} | !2 ⊥");
    let program = "if true -> ?x [] true -> ?y; ?y [] true -> skip fi";
    Run::reading([8]).check(program, "{} | ?8 x = 8 | ?8 waits for input");
}

#[test]
fn a_cycle_that_writes_is_a_stream_and_not_bottom() {
    let run = Run::within(Budget::new().fuel(100_000));
    let stream = run.behaviour("!7; do true -> !1 od");
    assert_eq!((stream.executions().len(), stream.limit()), (1, Some(Limit::Fuel)));
    assert!(stream.output().take(3).map(ToString::to_string).eq(["7", "1", "1"]));
    let some = run.behaviour("do x = 0 -> !1 [] x = 0 -> x := 1 od");
    assert!(!some.is_complete() && some.executions().len() > 5);
    assert!(some.executions().iter().all(|one| !super::brief(one).contains('⊥')));
}

#[test]
fn a_branch_that_drifts_starves_no_other_and_is_never_called_complete() {
    let program = "if true -> while true do y := y + 1 [] true -> for i := 1 to 50 do x := x + i \
                   [] true -> do true -> skip od fi";
    let found = Run::within(Budget::new().fuel(500_000)).behaviour(program);
    assert!(found.executions().iter().map(super::brief).eq(["x = 1275", "⊥", "?"]));
}

#[test]
fn a_schedule_is_a_shortest_one_even_where_a_longer_way_is_found_first() {
    let program =
        "if true -> skip; skip; skip; skip [] true -> if true -> skip [] true -> skip fi fi";
    let moves = schedule(&Run::default().behaviour(program), "{}");
    assert_eq!(moves, ["[] guard 2 holds", "[] guard 1 holds", "[] skip"]);
}

#[test]
fn the_order_is_that_of_egli_and_milner() {
    let set = |members: &[Option<u8>]| {
        let each = members.iter().map(|member| member.map_or_else(Plotkin::bottom, Plotkin::unit));
        each.reduce(Plotkin::union).unwrap()
    };
    let subsets: Vec<Vec<_>> = (1..8)
        .map(|bits| {
            [None, Some(1), Some(2)].into_iter().zip([1, 2, 4]).filter(move |m| bits & m.1 > 0)
        })
        .map(|members| members.map(|(member, _)| member).collect())
        .collect();
    let below = |x: &Option<u8>, y: &Option<u8>| x.is_none() || x == y;
    for (xs, ys) in subsets.iter().flat_map(|xs| subsets.iter().map(move |ys| (xs, ys))) {
        let expected = xs.iter().all(|x| ys.iter().any(|y| below(x, y)))
            && ys.iter().all(|y| xs.iter().any(|x| below(x, y)));
        assert_eq!(set(xs).approximates(&set(ys)), expected, "{xs:?} and {ys:?}");
    }
}

#[test]
fn a_fixed_point_is_the_limit_of_the_literal_chain_on_every_small_graph() {
    fn literal(step: &impl Fn(u32) -> Plotkin<Step<u32, u32>>, n: u64, at: u32) -> Plotkin<u32> {
        let Some(below) = n.checked_sub(1) else { return Plotkin::bottom() };
        step(at).and_then(|next| match next {
            Step::Again(next) => literal(step, below, next),
            Step::Done(result) => Plotkin::unit(result),
        })
    }
    for edges in 0..1 << 9 {
        let step = |from: u32| {
            let targets = (0..3).filter(|to| edges >> (3 * from + to) & 1 == 1);
            targets
                .map(Step::Again)
                .map(Plotkin::unit)
                .fold(Plotkin::unit(Step::Done(from)), Plotkin::union)
        };
        let fixed = |budget| Plotkin::fix(0, &mut Meter::new(budget), |at, _| step(at));
        for n in 0..5 {
            assert_eq!(fixed(Budget::new().depth(n)), literal(&step, n, 0));
        }
        // A path of more steps than there are vertices has a cycle.
        let (limit, fourth) = (fixed(Budget::new()), literal(&step, 4, 0));
        assert!(limit.results().eq(fourth.results()));
        let proofs = limit.bottoms().map(|bottom| matches!(bottom, Bottom::Diverges(_)));
        assert!(proofs.eq(fourth.bottoms().map(|_| true)), "{edges:b}");
    }
}

fn assertion(text: &str) -> Assertion {
    text.parse().unwrap()
}

#[test]
fn wp_needs_every_execution_to_end_well_and_wlp_only_those_that_end() {
    let program = "if x > 0 -> y := 1 [] x > 5 -> y := 2 [] x = -1 -> while true do skip fi";
    assert_equivalent!(wp(program, &assertion("y = 1")).unwrap(), assertion("x > 0 and x <= 5"));
    assert_equivalent!(wlp(program, &assertion("y = 1")).unwrap(), assertion("x <= 5"));
}

#[test]
fn a_partial_set_can_refute_a_precondition_but_never_establish_it() {
    let at = |q| {
        let before = wp("do y = 0 -> x := x + 1 [] y = 0 -> y := 1 od", &assertion(q)).unwrap();
        before.within(Budget::new().fuel(200_000).depth(20)).at(&Start::new())
    };
    assert_eq!(at("x < 3"), Ok(false));
    assert_eq!(at("x >= 0"), Err(Limit::Depth.into()));
}

#[test]
fn a_postcondition_gets_the_input_that_is_left() {
    let before = wp("?x", &wp("?y", &assertion("x < y")).unwrap()).unwrap();
    let at = |input: &[i32]| before.at(&Start::from(State::new()).with_input(input.to_vec()));
    assert_eq!([at(&[1, 2]), at(&[2, 1]), at(&[1])], [Ok(true), Ok(false), Ok(false)]);
}
