//! The bytes on disk: any common encoding in, and the same one out.

use std::fmt;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Charset {
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum EncodingError {
    NotText,
    Malformed(&'static Encoding),
    Lacks(&'static Encoding, char),
}

pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Charset), EncodingError> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (detect(bytes), 0));
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark_length..])
        .ok_or(EncodingError::Malformed(encoding));
    let is_wide = encoding == UTF_16LE || encoding == UTF_16BE;
    if text.as_ref().map_or(!is_wide && bytes.contains(&0), |text| text.contains('\0')) {
        return Err(EncodingError::NotText);
    }
    Ok((text?.into_owned(), Charset { encoding, has_byte_order_mark: mark_length > 0 }))
}

impl Charset {
    pub(crate) fn can_hold(self, text: &str) -> bool {
        self.encode(text).is_ok()
    }

    /// The name of the code page, where it had to be guessed.
    pub(crate) fn guessed_name(self) -> Option<&'static str> {
        (self.encoding.output_encoding() != UTF_8).then(|| self.encoding.name())
    }

    pub(crate) fn encode(self, text: &str) -> Result<Vec<u8>, EncodingError> {
        let mark = if self.has_byte_order_mark { "\u{feff}" } else { "" };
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
        Self { encoding: UTF_8, has_byte_order_mark: false }
    }
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let zeros_from =
        |first| bytes.iter().take(400).skip(first).step_by(2).filter(|&&it| it == 0).count();
    let is_common = |zeros: usize| zeros > bytes.len().min(400) / 8;
    match (is_common(zeros_from(0)), is_common(zeros_from(1))) {
        (false, true) => return UTF_16LE,
        (true, false) => return UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => return UTF_8,
        _ => {}
    }
    // The detector is slow, and learns nothing from plain ASCII.
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut rest = bytes;
    for _ in 0..1000 {
        let Some(at) = Some(Encoding::ascii_valid_up_to(rest)).filter(|&at| at < rest.len()) else {
            break;
        };
        let start = memchr::memrchr(b'\n', &rest[..at]).unwrap_or(0);
        let end = memchr::memchr(b'\n', &rest[at..]).map_or(rest.len(), |length| at + length);
        detector.feed(&rest[start..end], false);
        rest = &rest[end..];
    }
    detector.feed(b"\n", true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A rewritten file must keep its other bytes, and Windows-1252 can carry any.
    let (text, has_errors) = guess.decode_without_bom_handling(bytes);
    let survives = !has_errors && (guess.is_single_byte() || guess.encode(&text).0 == bytes);
    if survives { guess } else { WINDOWS_1252 }
}

impl fmt::Display for EncodingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotText => write!(f, "it is not text: it holds NUL bytes"),
            Self::Malformed(encoding) => {
                write!(
                    f,
                    "it starts as {}, but holds bytes that are not; save it as UTF-8",
                    encoding.name()
                )
            }
            Self::Lacks(encoding, c) => {
                write!(f, "its encoding, {}, has no `{c}`; save it as UTF-8", encoding.name())
            }
        }
    }
}

impl std::error::Error for EncodingError {}

#[cfg(test)]
mod tests {
    use encoding_rs::{SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};

    use super::*;

    #[test]
    fn every_encoding_is_found_and_written_back() {
        for (encoding, has_byte_order_mark, text) in [
            (UTF_8, false, "S → a | ε\n"),
            (UTF_8, true, "S → a | ε\n"),
            (UTF_16LE, true, "S → '😀'\n"),
            (UTF_16BE, true, "S → '😀'\n"),
            (UTF_16LE, false, "S -> a S | b\n"),
            (WINDOWS_1252, false, "# Größe\nS -> Maß 'é'\nMaß -> 'süß'\n"),
            (WINDOWS_1250, false, "Věta -> 'žluťoučký' 'kůň' 'příliš'\n"),
            (WINDOWS_1251, false, "Предложение -> 'кошка' 'спит'\n"),
            (SHIFT_JIS, false, "# これは文法です\n文 -> '猫' 'が' '寝る'\n"),
        ] {
            let charset = Charset { encoding, has_byte_order_mark };
            assert_eq!(decode(&charset.encode(text).unwrap()), Ok((text.to_owned(), charset)));
        }
    }

    #[test]
    fn what_cannot_be_read_or_written_is_refused() {
        assert_eq!(decode(&(0..=255).collect::<Vec<u8>>()), Err(EncodingError::NotText));
        assert_eq!(decode(b"\xef\xbb\xbfS -> \xff"), Err(EncodingError::Malformed(UTF_8)));
        let (_, western) = decode(b"S -> 's\xfc\xdf'").unwrap();
        assert_eq!(western.encode("S -> ε"), Err(EncodingError::Lacks(WINDOWS_1252, 'ε')));
    }
}
