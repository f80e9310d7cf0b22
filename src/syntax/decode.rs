//! Reading a file's bytes as text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Cursor, Problem, SyntaxError};

/// Reads a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or else
/// Windows-1252. Every line of the result ends in `\n`.
///
/// ```
/// assert_eq!(kleene::syntax::decode(b"x := 2 \xd7 y\r\n").unwrap(), "x := 2 × y\n");
/// ```
///
/// # Errors
/// If the bytes are not text, or are damaged in the encoding that they appear to have.
pub fn decode(bytes: &[u8]) -> Result<String, SyntaxError> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text =
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(Cursor::is_line_end, "\n");
    let mut cursor = Cursor::new(&text);
    cursor.eat_while(|c| c != '\0' && !(damaged && c == char::REPLACEMENT_CHARACTER));
    let problem = match cursor.peek() {
        None => return Ok(text),
        Some('\0') => Problem::NotText,
        Some(_) => Problem::Damaged { encoding: encoding.name() },
    };
    Err(SyntaxError::new(cursor.here(), problem).help("save the program as UTF-8 text"))
}

/// The encoding of a file that has no byte-order mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16, each ASCII character has a zero byte, always on the same side.
    let zeros = |side| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if bytes.len().is_multiple_of(2) && even.abs_diff(odd) > bytes.len() / 4 {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    // A UTF-8 file with a stray byte would be misread in Windows-1252, so the majority decides.
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if invalid > valid { WINDOWS_1252 } else { UTF_8 }
}
