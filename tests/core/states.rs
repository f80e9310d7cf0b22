//! States, against a plain `BTreeMap`.

use std::collections::BTreeMap;

use kleene::{Array, Int, ParseStateError, State};
use quickcheck::Arbitrary;

use super::cases;

#[test]
fn states_are_equal_and_ordered_exactly_as_their_maps_are() {
    for mut g in cases(12) {
        // Enough names to split the nodes of the tree, and clones that share them.
        let mut versions = vec![(State::new(), BTreeMap::new())];
        for _ in 0..400 {
            let (mut state, mut map) = versions.last().unwrap().clone();
            let name = format!("v{}", u32::arbitrary(&mut g) % 150);
            let value = i64::from(u32::arbitrary(&mut g) % 3);
            let old = if value == 0 { map.remove(&name) } else { map.insert(name.clone(), value) };
            assert_eq!(state.set(name, value), old.unwrap_or(0));
            versions.push((state, map));
        }
        for (k, (state, map)) in versions.iter().enumerate() {
            assert_eq!(*state, map.iter().rev().map(|(name, &n)| (name.as_str(), n)).collect());
            for (other, other_map) in &versions[k.saturating_sub(4)..k] {
                assert_eq!(
                    (state == other, state.cmp(other)),
                    (map == other_map, map.cmp(other_map))
                );
            }
        }
    }
}

#[test]
fn a_variable_at_zero_and_an_empty_array_are_as_good_as_unset() {
    let state = State::from([("x", 0)]).with_array("A", Array::new(0, Vec::<Int>::new()));
    assert_eq!(state, State::new());
    assert_eq!((state.get("y"), state.array("B").upper()), (Int::ZERO, Int::from(-1)));
}

#[test]
fn a_state_reads_back_from_what_it_prints() {
    for state in cases(200).map(|mut g| State::arbitrary(&mut g)) {
        assert_eq!(state.to_string().parse(), Ok(state));
    }
}

#[test]
fn text_that_is_not_a_state_says_why() {
    let error = |text: &str| text.parse::<State>().unwrap_err();
    assert!(matches!(error("x"), ParseStateError::Malformed(_)));
    assert!(matches!(error("A = 1[2]"), ParseStateError::Malformed(_)));
    assert_eq!(error("x = 1, x = 2"), ParseStateError::Repeated("x".into()));
    assert_eq!(error("A = [1, 2.5]").to_string(), "in the value of A: `2.5` is not an integer");
}

#[test]
fn a_name_is_found_however_its_accents_were_typed() {
    let (composed, decomposed) = ("\u{e9}", "e\u{301}");
    let state = State::from([(composed, 3)]).with_array(decomposed, kleene::Array::new(0, [1]));
    assert_eq!([state.get(composed), state.get(decomposed)], [3, 3]);
    assert_eq!([state.array(composed).len(), state.array(decomposed).len()], [1, 1]);
}
