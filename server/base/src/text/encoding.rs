//! Turns a file's bytes into text, and the text back into bytes of the same encoding.

use std::fmt;

pub use encoding_rs::Encoding;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

/// How a file's text is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset {
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
    /// Some bytes could not be decoded. U+FFFD stands for them in the text, so they are lost.
    is_lossy: bool,
}

/// Why a text cannot be stored as its file was.
#[derive(Debug, PartialEq, Eq)]
pub enum EncodingError {
    /// The file has bytes that are not in this encoding, and writing would replace them.
    Lossy(&'static Encoding),
    /// The encoding lacks this character.
    Lacks(&'static Encoding, char),
}

/// Decodes by the byte-order mark, or else as `encoding`, or else as UTF-8. Nothing is guessed.
pub fn decode(bytes: &[u8], encoding: Option<&'static Encoding>) -> (String, Charset) {
    let (text, encoding, is_lossy) = encoding.unwrap_or(UTF_8).decode(bytes);
    let has_byte_order_mark = Encoding::for_bom(bytes).is_some();
    (text.into_owned(), Charset { encoding, has_byte_order_mark, is_lossy })
}

impl Charset {
    /// The charset of a file that is yet to be read as `encoding`, or else as UTF-8.
    pub fn new(encoding: Option<&'static Encoding>) -> Self {
        Self { encoding: encoding.unwrap_or(UTF_8), has_byte_order_mark: false, is_lossy: false }
    }

    pub fn name(self) -> &'static str {
        self.encoding.name()
    }

    pub fn has_byte_order_mark(self) -> bool {
        self.has_byte_order_mark
    }

    pub fn encoding(self) -> &'static Encoding {
        self.encoding
    }

    /// Whether U+FFFD in the text stands for bytes that could not be decoded.
    pub fn is_lossy(self) -> bool {
        self.is_lossy
    }

    /// Whether `text` can be added to the file. The true encoding of a lossy file is unknown, so
    /// only ASCII is safe there.
    pub fn can_hold(self, text: &str) -> bool {
        text.is_ascii() || self.encode(text).is_ok()
    }

    pub fn encode(self, text: &str) -> Result<Vec<u8>, EncodingError> {
        if self.is_lossy {
            return Err(EncodingError::Lossy(self.encoding));
        }
        let mark = if self.has_byte_order_mark { "\u{feff}" } else { "" };
        // `encoding_rs` reads UTF-16, but does not write it.
        let units = mark.encode_utf16().chain(text.encode_utf16());
        if self.encoding == UTF_16LE {
            return Ok(units.flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Ok(units.flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, has_unmappable) = self.encoding.encode(text);
        if !has_unmappable {
            return Ok([mark.as_bytes(), &bytes].concat());
        }
        let is_unmappable = |c: &char| self.encoding.encode(c.encode_utf8(&mut [0; 4])).2;
        Err(EncodingError::Lacks(self.encoding, text.chars().find(is_unmappable).unwrap_or('?')))
    }
}

impl Default for Charset {
    fn default() -> Self {
        Self::new(None)
    }
}

/// Ends every message about bytes that could not be decoded.
pub const ENCODING_ADVICE: &str = "name its encoding, as in `--encoding windows-1252`";

impl fmt::Display for EncodingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lossy(encoding) => write!(
                f,
                "it has bytes that are not {}, and they would be lost; {ENCODING_ADVICE}",
                encoding.name()
            ),
            Self::Lacks(encoding, c) => {
                write!(f, "its encoding, {}, has no `{c}`; save it as UTF-8", encoding.name())
            }
        }
    }
}

impl std::error::Error for EncodingError {}

#[cfg(test)]
mod tests {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1252, WINDOWS_1253};

    use super::*;

    #[test]
    fn a_named_encoding_is_read_and_written_back() {
        for (encoding, text) in [
            (UTF_16LE, "S → '😀'\n"),
            (WINDOWS_1252, "S -> Maß 'é'\n"),
            (WINDOWS_1253, "S -> a S b | ε\n"),
            (SHIFT_JIS, "文 -> '猫' 'が' '寝る'\n"),
            (GBK, "S → aSb | ε\n"),
        ] {
            let charset = Charset::new(Some(encoding));
            let bytes = charset.encode(text).unwrap();
            assert_eq!(decode(&bytes, Some(encoding)), (text.to_owned(), charset));
        }
    }

    #[test]
    fn a_byte_order_mark_decides_and_is_kept() {
        for bytes in [&b"\xef\xbb\xbf\xce\xb5"[..], b"\xff\xfe\xb5\x03", b"\xfe\xff\x03\xb5"] {
            let (text, charset) = decode(bytes, Some(WINDOWS_1252));
            assert_eq!(text, "ε");
            assert_eq!(charset.encode(&text).unwrap(), bytes);
        }
    }

    #[test]
    fn nothing_is_written_with_a_loss() {
        let (text, lossy) = decode(b"s\xfcs", None);
        assert_eq!(text, "s\u{fffd}s");
        assert_eq!(lossy.encode(&text), Err(EncodingError::Lossy(UTF_8)));
        assert!(!lossy.can_hold("ε"));
        let (_, western) = decode(b"s\xfcs", Some(WINDOWS_1252));
        assert_eq!(western.encode("S -> ε"), Err(EncodingError::Lacks(WINDOWS_1252, 'ε')));
    }
}
