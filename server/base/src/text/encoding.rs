//! The bytes on disk: any common encoding in, and the same one out.

use std::fmt;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset {
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
    /// UTF-8 but for a few bytes, which the text carries as private characters.
    has_stray_bytes: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum EncodingError {
    NotText,
    Malformed(&'static Encoding),
    Lacks(&'static Encoding, char),
}

/// A stray byte stands in the text as this code point plus its value, so that it can be written back.
const STRAY_BYTES: u32 = 0x10FE00;

pub fn decode(bytes: &[u8]) -> Result<(String, Charset), EncodingError> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (detect(bytes), 0));
    let bytes = &bytes[mark_length..];
    let (text, has_stray_bytes) =
        match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
            Some(text) => (text.into_owned(), false),
            None if encoding == UTF_8 => (with_stray_bytes(bytes), true),
            None => return Err(EncodingError::Malformed(encoding)),
        };
    if text.contains('\0') {
        return Err(EncodingError::NotText);
    }
    Ok((text, Charset { encoding, has_byte_order_mark: mark_length > 0, has_stray_bytes }))
}

impl Charset {
    pub fn can_hold(self, text: &str) -> bool {
        self.encode(text).is_ok()
    }

    /// How the file was read, where that had to be guessed.
    pub fn guess(self) -> Option<String> {
        match self.encoding.output_encoding() == UTF_8 {
            true => self.has_stray_bytes.then(|| "UTF-8 with stray bytes".to_owned()),
            false => Some(self.encoding.name().to_owned()),
        }
    }

    pub fn encode(self, text: &str) -> Result<Vec<u8>, EncodingError> {
        let mark = if self.has_byte_order_mark { "\u{feff}" } else { "" };
        let units = mark.encode_utf16().chain(text.encode_utf16());
        if self.encoding == UTF_16LE {
            return Ok(units.flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Ok(units.flat_map(u16::to_be_bytes).collect());
        }
        if self.has_stray_bytes {
            let bytes_of = |c: char| {
                stray_byte(c).map_or_else(|| c.to_string().into_bytes(), |byte| vec![byte])
            };
            return Ok(mark.chars().chain(text.chars()).flat_map(bytes_of).collect());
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
        Self { encoding: UTF_8, has_byte_order_mark: false, has_stray_bytes: false }
    }
}

pub fn stray_byte(c: char) -> Option<u8> {
    u8::try_from(u32::from(c).checked_sub(STRAY_BYTES)?).ok()
}

fn with_stray_bytes(bytes: &[u8]) -> String {
    let carrier = |&byte: &u8| char::from_u32(STRAY_BYTES + u32::from(byte));
    bytes
        .utf8_chunks()
        .flat_map(|it| it.valid().chars().chain(it.invalid().iter().filter_map(carrier)))
        .collect()
}

/// Text in a code page is hardly ever valid UTF-8 by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        if !chunk.valid().is_ascii() {
            sound += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        }
        stray += chunk.invalid().len();
    }
    sound >= stray
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let zeros_from =
        |first| bytes.iter().take(400).skip(first).step_by(2).filter(|&&it| it == 0).count();
    let is_common = |zeros: usize| zeros > bytes.len().min(400) / 8;
    match (is_common(zeros_from(0)), is_common(zeros_from(1))) {
        (false, true) => return UTF_16LE,
        (true, false) => return UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() || is_mostly_utf8(bytes) => return UTF_8,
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
    let survives = |encoding: &'static Encoding| {
        let (text, has_errors) = encoding.decode_without_bom_handling(bytes);
        (!has_errors && (encoding.is_single_byte() || encoding.encode(&text).0 == bytes))
            .then_some(text)
    };
    // East Asian code pages have `→`, which says more than the statistics of a few other signs.
    let has_ascii_arrows =
        [&b"->"[..], b"::="].iter().any(|it| memchr::memmem::find(bytes, it).is_some());
    let shows_arrows = |&encoding: &_| {
        !has_ascii_arrows && survives(encoding).is_some_and(|text| text.contains('→'))
    };
    let by_arrows = [guess, GBK, SHIFT_JIS, EUC_KR, BIG5].into_iter().find(shows_arrows);
    by_arrows.or_else(|| survives(guess).map(|_| guess)).unwrap_or(WINDOWS_1252)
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
    use encoding_rs::{WINDOWS_1250, WINDOWS_1251};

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
            (GBK, false, "S → aSb | ε\n"),
            (EUC_KR, false, "S → aSb | ε\n"),
        ] {
            let charset = Charset { encoding, has_byte_order_mark, has_stray_bytes: false };
            assert_eq!(decode(&charset.encode(text).unwrap()), Ok((text.to_owned(), charset)));
        }
    }

    #[test]
    fn a_stray_byte_neither_spoils_utf8_nor_gets_lost() {
        let bytes = ["S → é".as_bytes(), b" # caf\xe9\n"].concat();
        let (text, charset) = decode(&bytes).unwrap();
        assert!(text.starts_with("S → é # caf"));
        assert_eq!(charset.encode(&text), Ok(bytes));
    }

    #[test]
    fn what_cannot_be_read_or_written_is_refused() {
        assert_eq!(decode(&(0..=255).collect::<Vec<u8>>()), Err(EncodingError::NotText));
        assert_eq!(decode(b"\xff\xfeS\0\0\xd8"), Err(EncodingError::Malformed(UTF_16LE)));
        let (_, western) = decode(b"S -> 's\xfc\xdf'").unwrap();
        assert_eq!(western.encode("S -> ε"), Err(EncodingError::Lacks(WINDOWS_1252, 'ε')));
    }
}
