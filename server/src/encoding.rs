//! Bytes to text and back, in the encodings in which people save specifications.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding {
    charset: &'static encoding_rs::Encoding,
    byte_order_mark: bool,
}

/// Line ends stay as they are. Text that is not UTF-8 and has no mark is Windows-1252: outside
/// strings and comments TLSF is ASCII, so a wrong guess cannot change a formula.
/// Bytes that are cut from a longer file may end inside a character.
pub fn decode(mut bytes: Vec<u8>, is_cut: bool) -> Result<(String, Encoding), &'static str> {
    let marked = encoding_rs::Encoding::for_bom(&bytes);
    let charset = match (marked, &bytes[..]) {
        (Some((charset, _)), _) => charset,
        (None, [1..=127, 0, _, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, 0, _, ..]) => UTF_16BE,
        (None, _) => UTF_8,
    };
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let (text, charset) = if is_cut {
        (charset.decode_without_bom_handling(&bytes).0.into_owned(), charset)
    } else if charset == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => (text, UTF_8),
            Err(_) if marked.is_some() => {
                return Err("it is marked as UTF-8 but holds other bytes");
            }
            Err(error) => (
                WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(),
                WINDOWS_1252,
            ),
        }
    } else {
        let text = charset.decode_without_bom_handling_and_without_replacement(&bytes);
        (text.ok_or("it starts like UTF-16 but is not valid UTF-16")?.into_owned(), charset)
    };
    // Unlike a search, this compiles to vector instructions.
    if text.bytes().fold(u8::MAX, u8::min) == 0 {
        return Err(
            "it is a binary file, or text in an encoding other than UTF-8, UTF-16 and Windows-1252",
        );
    }
    Ok((text, Encoding { charset, byte_order_mark: marked.is_some() }))
}

impl Encoding {
    /// The text after its byte-order mark, if it had one.
    pub fn with_mark(self, text: &str) -> String {
        format!("{}{text}", if self.byte_order_mark { "\u{feff}" } else { "" })
    }

    /// For text that holds only ASCII and characters that were decoded with this encoding.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = self.with_mark(text);
        if self.charset == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.charset == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.charset.encode(&text).0.into_owned()
        }
    }
}
