//! The domain toolkit, on the orders and chains of Turbak and Gifford's chapter 5.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use kleene::domain::toolkit::Flat::{Bottom, Value};
use kleene::domain::toolkit::*;
use kleene::domain::{Lifted, Pointed, Poset, chain, stabilise};

#[track_caller]
fn climbs<D: Pointed + Debug>(functional: impl FnMut(&D) -> D, expected: &str) {
    let steps: Vec<D> = chain(functional).take(expected.split(" ⊑ ").count()).collect();
    assert!(steps.windows(2).all(|pair| pair[0].approximates(&pair[1])));
    assert_eq!(Vec::from_iter(steps.iter().map(|step| format!("{step:?}"))).join(" ⊑ "), expected);
}

#[test]
fn the_even_numbers_are_the_limit_of_a_chain_of_sets() {
    let evens = |s: &BTreeSet<u32>| s.iter().map(|n| n + 2).chain([0]).collect();
    climbs(evens, "{} ⊑ {0} ⊑ {0, 2} ⊑ {0, 2, 4}");
    assert!(stabilise(BTreeSet::new(), 50, evens).is_err());
}

#[test]
fn recursive_streams_get_their_least_solutions() {
    type Numbers = Stream<Flat<u32>>;
    let next = |s: &Numbers| s.head().map(|n| n + 1);
    climbs(|s: &Numbers| [Value(3), next(s)].into(), "[] ⊑ [3, ⊥] ⊑ [3, 4] ⊑ [3, 4]");
    climbs(|s: &Numbers| [next(s), s.head()].into(), "[] ⊑ [⊥, ⊥] ⊑ [⊥, ⊥]");
    climbs(|s: &Numbers| Stream::cons(Value(1), s), "[] ⊑ [1] ⊑ [1, 1] ⊑ [1, 1, 1]");
    climbs(|s: &Numbers| Stream::cons(Value(1), &s.tail()), "[] ⊑ [1] ⊑ [1]");

    let many_solutions = |s: &Numbers| Numbers::from([s.head(), next(s)]);
    climbs(many_solutions, "[] ⊑ [⊥, ⊥] ⊑ [⊥, ⊥]");
    let least = stabilise(Stream::bottom(), 9, many_solutions).unwrap();
    for other in (0..5).map(|n| Numbers::from([Value(n), Value(n + 1)])) {
        assert!(many_solutions(&other) == other && least.approximates(&other) && least != other);
    }
}

#[test]
fn recursive_functions_become_defined_point_by_point() {
    type Graph = BTreeMap<u32, u32>;
    let functional = |body: fn(&Graph, u32) -> Option<u32>| {
        move |f: &Graph| -> Graph {
            (0..7).filter_map(|n| Some((n, if n == 0 { 0 } else { body(f, n)? }))).collect()
        }
    };
    let double = functional(|f, n| Some(2 + f.get(&(n - 1))?));
    climbs(double, "{} ⊑ {0: 0} ⊑ {0: 0, 1: 2} ⊑ {0: 0, 1: 2, 2: 4}");
    let even = functional(|f, n| f.get(&(n % 2)).copied());
    climbs(even, "{} ⊑ {0: 0} ⊑ {0: 0, 2: 0, 4: 0, 6: 0} ⊑ {0: 0, 2: 0, 4: 0, 6: 0}");
}

#[test]
fn the_drawing_becomes_the_unit_square_at_step_four() {
    type Drawing = BTreeSet<[(i32, i32); 2]>;
    let turn = |drawing: &Drawing| -> Drawing {
        let moved = drawing.iter().map(|line| line.map(|(x, y)| (1 - y, x)));
        moved.chain([[(0, 0), (0, 1)]]).collect()
    };
    assert_eq!(Vec::from_iter(chain(turn).take(6).map(|d| d.len())), [0, 1, 2, 3, 4, 4]);
    let square = [[(0, 0), (0, 1)], [(0, 1), (1, 1)], [(1, 1), (1, 0)], [(1, 0), (0, 0)]];
    assert_eq!(stabilise(Drawing::new(), 5, turn), Ok(square.into()));
}

#[test]
fn iteration_that_does_not_start_at_bottom_may_never_be_stable() {
    let visited = |start: (u64, u64), step: fn(u64, u64) -> (u64, u64)| {
        let mut visited = Vec::new();
        let ending = stabilise(start, 5, |&(p, q)| {
            visited.push(format!("{p}/{q}"));
            let (p, q) = step(p, q);
            (p / num_integer::gcd(p, q), q / num_integer::gcd(p, q))
        });
        assert!(ending.is_err());
        visited.join(" ")
    };
    assert_eq!(
        visited((3, 1), |p, q| (p * p + 3 * q * q, 2 * p * q)),
        "3/1 2/1 7/4 97/56 18817/10864"
    );
    assert_eq!(visited((2, 1), |p, q| (3 * q, p)), "2/1 3/2 2/1 3/2 2/1");
}

/// Each edge is two letters, the lower one first.
fn diagram(labels: &str, edges: &str) -> Result<FinitePoset<Vertex<char>>, NotAnOrder<char>> {
    let ends = |edge: &str| edge.chars().next().zip(edge.chars().last());
    FinitePoset::from_diagram(labels.chars(), edges.split(' ').filter_map(ends))
}

fn letters<'a>(pairs: impl Iterator<Item = (&'a Vertex<char>, &'a Vertex<char>)>) -> String {
    Vec::from_iter(pairs.map(|(a, b)| format!("{}{}", a.label(), b.label()))).join(" ")
}

#[test]
fn a_diagram_gives_bounds_and_incomparable_pairs() {
    let po = diagram("abcdef", "ad bd ce cf de df ae").unwrap();
    let subset = |labels: &str| Vec::from_iter(labels.chars().map(|c| po.vertex(&c).unwrap()));
    assert_eq!(check_order(&po), Ok(()));
    assert_eq!(po.upper_bounds(&subset("ab")), subset("def"));
    assert_eq!(po.upper_bounds(&subset("abc")), subset("ef"));
    assert_eq!(po.lub(&subset("ab")), po.vertex(&'d'));
    assert_eq!(po.glb(&subset("de")), po.vertex(&'d'));
    assert_eq!([po.lub(&subset("abc")), po.lub(&subset("ef")), po.glb(&subset("ef"))], [None; 3]);
    assert_eq!([po.bottom(), po.top()], [None; 2]);
    assert_eq!(letters(po.incomparable()), "ab ac bc cd ef");
    assert_eq!(letters(po.covers()), "ad bd ce cf de df");
}

#[test]
fn a_diagram_with_a_cycle_or_a_stranger_is_refused() {
    assert_eq!(diagram("abc", "ab bc ca").unwrap_err(), NotAnOrder::Cycle('c', 'a'));
    assert_eq!(diagram("ab", "az").unwrap_err(), NotAnOrder::Unknown('z'));
    assert_eq!(diagram("ab", "za").unwrap_err(), NotAnOrder::Unknown('z'));
}

#[test]
fn five_of_the_nine_maps_from_g_to_h_are_monotone() {
    let (g, h) = (diagram("ab", "ab").unwrap(), diagram("cde", "cd ce").unwrap());
    let all: FinitePoset<_> = g.functions_to(&h).collect();
    let monotone = all.iter().filter(|f| f.is_monotone());
    assert_eq!(
        letters(monotone.map(|f| (f.at(&g[0]).unwrap(), f.at(&g[1]).unwrap()))),
        "cc cd ce dd ee"
    );
    assert_eq!((all.len(), all.covers().count()), (9, h.product(&h).covers().count()));
    assert_eq!(check_order(&all), Ok(()));
    assert_eq!(format!("{:?}", all.bottom().unwrap()), "{'a': 'c', 'b': 'c'}");

    let empty = diagram("", "").unwrap();
    assert_eq!((empty.functions_to(&empty).count(), g.functions_to(&empty).count()), (1, 0));
}

#[test]
fn a_product_of_pointed_orders_is_pointed_and_a_sum_only_once_it_is_lifted() {
    let (g, h) = (diagram("ab", "ab").unwrap(), diagram("cde", "cd ce").unwrap());
    assert_eq!((g.product(&h).len(), g.product(&h).covers().count()), (6, 7));
    assert_eq!(format!("{:?}", g.product(&h).bottom()), "Some(('a', 'c'))");
    assert_eq!((g.sum(&h).covers().count(), g.sum(&h).bottom()), (3, None));
    assert_eq!(g.sum(&h).lifted().bottom(), Some(&Lifted::bottom()));
    assert_eq!(g.lifted().covers().count(), 2);
}

const FLAT: [Flat<u8>; 3] = [Bottom, Value(0), Value(1)];

/// The laws hold on a whole finite domain, and its joins are those that a search finds.
#[track_caller]
fn is_a_domain<D: Join + Pointed + PartialEq + Debug>(elements: impl IntoIterator<Item = D>) {
    let elements = Vec::from_iter(elements);
    assert_eq!(
        check_order(&elements).and(check_bottom(&elements)).and(check_joins(&elements)),
        Ok(())
    );
    let poset: FinitePoset<D> = elements.iter().cloned().collect();
    assert_eq!(poset.len(), elements.len());
    for (a, b) in poset.product(&poset).iter() {
        assert_eq!(lub([a.clone(), b.clone()]).as_ref(), poset.lub(&[a, b]));
    }
}

#[test]
fn every_construction_keeps_the_laws() {
    let pairs = || FLAT.into_iter().flat_map(|a| FLAT.map(|b| (a, b)));
    let lifted = |sum| Lifted::Ok(sum);
    is_a_domain(FLAT);
    is_a_domain(pairs());
    is_a_domain(pairs().flat_map(|(a, b)| FLAT.map(|c| (a, b, c))));
    is_a_domain([Lifted::bottom(), Ok(kleene::Int::ZERO), Ok(kleene::Int::ONE)]);
    let sums = FLAT.map(Sum::Left).into_iter().chain(pairs().map(Sum::Right));
    is_a_domain(sums.map(lifted).chain([Lifted::bottom()]));
    let short = FLAT.map(|a| Stream::from([a])).into_iter().chain([Stream::bottom()]);
    is_a_domain(short.chain(pairs().map(|(a, b)| Stream::from([a, b]))));
    let singles = FLAT.into_iter().flat_map(|a| ['x', 'y'].map(|key| BTreeMap::from([(key, a)])));
    is_a_domain(
        singles.chain(pairs().map(|(a, b)| [('x', a), ('y', b)].into())).chain([[].into()]),
    );
    is_a_domain((0..8).map(|bits| BTreeSet::from_iter((0..3).filter(|k| bits >> k & 1 == 1))));
}

#[test]
fn strictness_and_monotonicity_are_told_apart_with_counterexamples() {
    let square = |n: &Flat<u8>| n.map(|n| n * n);
    assert_eq!((check_monotone(&FLAT, square), check_strict(square)), (Ok(()), Ok(())));

    let three = |_: &Flat<u8>| Value(3);
    assert_eq!(check_monotone(&FLAT, three), Ok(()));
    assert_eq!(check_strict(three).unwrap_err().to_string(), "not strict: the image of ⊥ is 3");

    let mixed = |n: &Flat<u8>| if *n == Bottom { Value(3) } else { square(n) };
    let report = check_monotone(&FLAT, mixed).unwrap_err().to_string();
    assert_eq!(report, "not monotone: ⊥ ⊑ 0, but their images are 3 ⋢ 0");
}

/// A number under the order with this number, of which only the first is lawful.
#[derive(Clone, Debug, PartialEq)]
struct Under<const ORDER: u8>(u8);

impl<const ORDER: u8> Poset for Under<ORDER> {
    fn approximates(&self, Self(b): &Self) -> bool {
        let a = self.0;
        [a <= *b, a < *b, a / 2 <= b / 2, a == *b || a + 1 == *b][usize::from(ORDER)]
    }
}

impl Pointed for Under<0> {
    fn bottom() -> Self {
        Self(1)
    }
}

impl Join for Under<0> {
    fn join(&self, other: &Self) -> Option<Self> {
        (self.0 < 9).then(|| Self(self.0 + other.0 / 2))
    }
}

#[test]
fn each_broken_law_is_reported_with_its_elements() {
    use Violation::*;
    assert_eq!(check_order(&[0, 1, 2].map(Under::<0>)), Ok(()));
    assert_eq!(check_order(&[0, 1, 2].map(Under::<1>)), Err(Reflexivity(Under(0))));
    assert_eq!(check_order(&[0, 1, 2].map(Under::<2>)), Err(Antisymmetry(Under(0), Under(1))));
    let stepwise = check_order(&[0, 1, 2].map(Under::<3>));
    assert_eq!(stepwise, Err(Transitivity(Under(0), Under(1), Under(2))));
    assert_eq!(check_bottom(&[1, 0].map(Under)), Err(Bottom(Under(0))));
    assert_eq!(check_joins(&[0, 2].map(Under)), Err(UpperBound(Under(0), Under(2), Under(1))));
    for n in [2, 9] {
        assert_eq!(check_joins(&[Under(n)]), Err(LeastUpperBound(Under(n), Under(n), Under(n))));
    }
}
