//! Changes to a case: most keep its tokens and brackets whole, so that many mutants still parse.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

/// The longest case.
const LONGEST: usize = 100_000;

/// What is worth trying in any language: brackets, comments, odd characters and edges of numbers.
const COMMON: &str = "( ) [ ] { } ' \" ` , . ; #| |# #; // /* */ # \\ $ ? ! - − λ é e\u{301} 𝑥 İ \u{feff} \
    \u{200b} \u{202e} \u{1b} \0 \r \n \t \u{a0} \u{2028} 0 1 -1 2 007 1.5 1e9 4294967296 1000000000 \
    9223372036854775807 -9223372036854775808 18446744073709551616";

pub struct Mutator {
    dictionary: Vec<Vec<u8>>,
}

impl Mutator {
    /// A mutator whose dictionary has the tokens of these texts, and their short words.
    pub fn new<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        let mut words: BTreeSet<&[u8]> = COMMON.split(' ').map(str::as_bytes).collect();
        for text in texts {
            let code = text.lines().filter(|line| !line.trim_start().starts_with([';', '/', '#']));
            for word in code.flat_map(str::split_whitespace) {
                let is_plain = word.len() <= 12
                    && !word.contains(|c: char| "()[]{}".contains(c) || c.is_numeric());
                words.extend(is_plain.then_some(word.as_bytes()));
                words.extend(
                    tokens(word.as_bytes()).into_iter().filter(|token| !token[0].is_ascii_digit()),
                );
            }
        }
        Self { dictionary: words.into_iter().map(Vec::from).collect() }
    }

    /// `case` with a few changes, which may take parts of `donor`.
    pub fn mutate(&self, case: &[u8], donor: &[u8], rng: &mut Rng) -> Vec<u8> {
        let mut case = case.to_vec();
        for _ in 0..[1, 1, 1, 2, 2, 4][rng.usize(..6)] {
            case = self.change(&case, donor, rng);
            case.truncate(LONGEST);
        }
        case
    }

    fn change(&self, case: &[u8], donor: &[u8], rng: &mut Rng) -> Vec<u8> {
        let (own, donor) = (tokens(case), tokens(donor));
        let part = phrase(&own, rng);
        let [before, old, after] =
            [&own[..part.start], &own[part.clone()], &own[part.end..]].map(<[_]>::concat);
        let word = &self.dictionary[rng.usize(..self.dictionary.len())][..];
        let times = |rng: &mut Rng, bytes: usize| {
            [2, 2, 2, 3, 3, 3, 10, 10, 40, 500, 1_990, 20_000][rng.usize(..12)]
                .min(LONGEST / 2 / bytes.max(1))
        };
        let new = match rng.u32(..40) {
            ..3 => Vec::new(),
            3..8 => word.to_vec(),
            8..11 => [word, b" ", &old].concat(),
            11..13 => [&old, word].concat(),
            13..27 => alike(&old, &donor, rng),
            27..32 => alike(&old, &own, rng),
            // A long program, or a long word or number.
            32 => [&old[..], &b" "[..rng.usize(..2)]].concat().repeat(times(rng, old.len() + 1)),
            // A deep one: what surrounds a phrase within this one surrounds it again and again.
            33 | 34 => {
                let outer = &own[part];
                let inner = phrase(outer, rng);
                let [open, core, close] =
                    [&outer[..inner.start], &outer[inner.clone()], &outer[inner.end..]]
                        .map(<[_]>::concat);
                let times = times(rng, open.len() + close.len());
                [open.repeat(times), core, close.repeat(times)].concat()
            }
            35 => old.iter().map(|byte| byte ^ (1 << rng.u32(..8))).collect(),
            36 => vec![rng.u8(..)],
            37 => old.to_ascii_uppercase(),
            38 => return case[..rng.usize(..=case.len())].to_vec(),
            _ => {
                let text = format!(
                    "{}{}",
                    ["", "\u{feff}"][rng.usize(..2)],
                    String::from_utf8_lossy(case)
                );
                let order = [u16::to_le_bytes, u16::to_be_bytes][rng.usize(..2)];
                return text.encode_utf16().flat_map(order).collect();
            }
        };
        [before, new, after].concat()
    }
}

/// A phrase of `tokens`; by preference one that starts and ends as `old` does, so may fit its place.
fn alike(old: &[u8], tokens: &[&[u8]], rng: &mut Rng) -> Vec<u8> {
    let class = |byte: &u8| match byte {
        b'(' | b')' | b'[' | b']' | b'{' | b'}' | b';' => *byte,
        _ if byte.is_ascii_digit() => b'0',
        _ if byte.is_ascii_alphabetic() => b'a',
        _ => b'+',
    };
    let ends = |text: &[u8]| (text.first().map(class), text.last().map(class), text.len() > 1);
    let mut draw = || tokens[phrase(tokens, rng)].concat();
    (0..12).map(|_| draw()).find(|new| ends(new) == ends(old)).unwrap_or_else(draw)
}

/// Words, numbers, runs of blanks and single characters.
fn tokens(text: &[u8]) -> Vec<&[u8]> {
    let joins = |a: &u8, b: &u8| {
        let is_continuation = b & 0xc0 == 0x80;
        is_continuation
            || a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric()
            || a.is_ascii_whitespace() && b.is_ascii_whitespace()
    };
    text.chunk_by(joins).collect()
}

/// A stretch of tokens, most often a single one or a bracketed group, and with its brackets paired.
fn phrase(tokens: &[&[u8]], rng: &mut Rng) -> Range<usize> {
    let anywhere = rng.usize(..tokens.len().max(1));
    let start =
        (anywhere..tokens.len()).find(|&k| !tokens[k][0].is_ascii_whitespace()).unwrap_or(anywhere);
    let (least, mut open) = (if rng.u32(..3) == 0 { rng.usize(..16) } else { 0 }, 0);
    for (end, token) in tokens.iter().enumerate().skip(start) {
        open += i32::from(b"([{".contains(&token[0])) - i32::from(b")]}".contains(&token[0]));
        if open < 0 || (open == 0 && end - start >= least) {
            return start..end + usize::from(open == 0);
        }
    }
    start..tokens.len()
}
