//! The words of a `:command`. They are split as a shell would, except where programs and names
//! have their own use for a character: the prime in `x'`, the `#` in `#t`, the `\` in `\x.x`.

/// The words of a line, unless a quote is never closed.
pub(super) fn split(line: &str) -> Option<Vec<String>> {
    let (mut words, mut word) = (Vec::new(), None::<String>);
    let (mut rest, mut follows_name) = (line.chars().peekable(), false);
    while let Some(c) = rest.next() {
        let is_prime = follows_name && word.as_deref() != Some("-e");
        follows_name = false;
        match c {
            _ if c.is_whitespace() => words.extend(word.take()),
            '#' if word.is_none() && rest.peek().is_none_or(|next| next.is_whitespace()) => {
                rest.find(|&c| c == '\n');
            }
            '\\' => match rest.next_if(|&next| next != '_' && is_special(next)) {
                Some('\n') => {}
                escaped => word.get_or_insert_default().push(escaped.unwrap_or(c)),
            },
            '\'' | '"' if c == '"' || !is_prime => {
                let word = word.get_or_insert_default();
                loop {
                    match rest.next()? {
                        closer if closer == c => break,
                        '\\' if c == '"' => {
                            word.push(
                                rest.next_if(|&next| "\"\\$`".contains(next)).unwrap_or('\\'),
                            );
                        }
                        inner => word.push(inner),
                    }
                }
            }
            _ => {
                word.get_or_insert_default().push(c);
                follows_name = c.is_alphanumeric() || "_'′".contains(c);
            }
        }
    }
    words.extend(word);
    Some(words)
}

fn is_special(c: char) -> bool {
    c.is_ascii_punctuation() || c.is_whitespace()
}
