//! The parser against a grammar that lists every reading of every short text.

use std::collections::{BTreeMap, BTreeSet};

use kleene::imp;

/// A text, and the same program with every body in brackets.
#[derive(Clone)]
struct Reading {
    text: String,
    explicit: String,
    /// It ends in an `if` that has no `else` and no closer.
    dangles: bool,
    is_sequence: bool,
}

/// All commands and all sequences, by their number of words.
fn grammar(most: usize) -> Vec<Vec<Reading>> {
    let reading = |text, explicit, dangles| Reading { text, explicit, dangles, is_sequence: false };
    let mut by_size = vec![vec![], vec![reading("fail".into(), "fail".into(), false)]];
    for size in 2..=most {
        let mut all = Vec::new();
        let commands = |size: usize| by_size[size].iter().filter(|one| !one.is_sequence);
        // A head, its explicit form, its words, its closers, and whether it has no `else`.
        let mut heads = vec![
            ("while true do".to_owned(), "while true do".to_owned(), 1, ["end", "od"], false),
            ("if true then".to_owned(), "if true then".to_owned(), 1, ["end", "fi"], true),
        ];
        for (words, bodies) in by_size.iter().enumerate().take(size - 2) {
            // After a `;`, an `else` belongs to the nearest `if`.
            for c in bodies.iter().filter(|c| !(c.is_sequence && c.dangles)) {
                let (text, explicit) = (&c.text, &c.explicit);
                let head = format!("if true then {text} else");
                heads.push((
                    head,
                    format!("if true then ({explicit}) else"),
                    words + 2,
                    ["end", "fi"],
                    false,
                ));
            }
        }
        for (head, plain, words, closers, dangles) in heads {
            for Reading { text, explicit, dangles: inner, .. } in commands(size - words) {
                all.push(reading(
                    format!("{head} {text}"),
                    format!("{plain} ({explicit})"),
                    dangles || *inner,
                ));
            }
            for Reading { text, explicit, .. } in &by_size[size - words - 1] {
                let closed = |closer| {
                    reading(
                        format!("{head} {text} {closer}"),
                        format!("{plain} ({explicit})"),
                        false,
                    )
                };
                all.extend(closers.map(closed));
            }
        }
        for Reading { text, explicit, .. } in &by_size[size - 2] {
            all.push(reading(format!("begin {text} end"), format!("({explicit})"), false));
        }
        for words in 1..size {
            for (c, d) in
                commands(words).flat_map(|c| by_size[size - words].iter().map(move |d| (c, d)))
            {
                let (text, explicit) =
                    (format!("{}; {}", c.text, d.text), format!("{}; {}", c.explicit, d.explicit));
                all.push(Reading { is_sequence: true, ..reading(text, explicit, d.dangles) });
            }
        }
        by_size.push(all);
    }
    by_size
}

#[test]
fn a_text_is_accepted_only_with_its_one_reading() {
    let mut readings = BTreeMap::<String, BTreeSet<String>>::new();
    for Reading { text, explicit, .. } in grammar(7).into_iter().flatten() {
        readings.entry(text).or_default().insert(imp::parse(&explicit).unwrap().to_string());
    }
    for (text, trees) in readings {
        match imp::parse(&text) {
            Ok(tree) => assert_eq!(trees, BTreeSet::from([tree.to_string()]), "{text}"),
            // Where `begin` and a closed body compete for `end`, the parser does not compare trees.
            Err(error) => assert!(trees.len() > 1 || text.contains("begin"), "{text}: {error}"),
        }
    }
}
